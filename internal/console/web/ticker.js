// @ts-check
// A worker that ticks once a second. A browser slows a hidden page's own timers to one a minute, but not a worker's.
setInterval(() => postMessage(null), 1000);
