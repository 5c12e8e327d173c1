// @ts-check
// The time bar of a replay.
import { get, post } from "./api.js";
import { loadChart } from "./chart.js";
import { find, setAttribute, setText } from "./dom.js";
import { showFailure } from "./outcome.js";

const pause = /** @type {HTMLButtonElement} */ (find("#pause"));
const seek = /** @type {HTMLInputElement} */ (find("#seek"));
const speed = /** @type {HTMLSelectElement} */ (find("#speed"));
const speeds = [0.5, 1, 2, 5, 10, 30, 100];
/** @type {Playback | undefined} */
let playback;
let scrubbing = false;
/** States that were on their way before a change must not pull the controls back. */
let settledAt = 0;

/** @param {Partial<Playback>} change */
function steer(change) {
  settledAt = performance.now() + 600;
  post("replay", change).catch((error) => showFailure("Replay", error));
}

/** @param {number} seconds */
function elapsed(seconds) {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor).slice(seconds < 3600 ? 1 : 0);
  return parts.map((part, i) => String(part).padStart(i ? 2 : 1, "0")).join(":");
}

function showTime() {
  const text = `${elapsed(Number(seek.value))} / ${elapsed(Number(seek.max))}`;
  setText(find("#played"), text);
  setAttribute(seek, "aria-valuetext", text);
}

pause.addEventListener("click", () => steer({ paused: !playback?.paused }));
speed.addEventListener("change", () => steer({ speed: Number(speed.value) }));
seek.addEventListener("pointerdown", () => {
  scrubbing = true;
});
for (const end of ["pointerup", "pointercancel"]) {
  addEventListener(end, () => {
    scrubbing = false;
  });
}
seek.addEventListener("input", showTime);
seek.addEventListener("change", () => {
  if (playback) steer({ position: new Date(Date.parse(playback.start) + 1000 * Number(seek.value)).toISOString() });
});

/** Whether the position moved otherwise than by playing. @param {Playback} before @param {Playback} after */
function jumped(before, after) {
  const stepS = (Date.parse(after.position) - Date.parse(before.position)) / 1000;
  return stepS < 0 || stepS > (before.paused && after.paused ? 0 : 2 * Math.max(before.speed, after.speed));
}

/** @param {State} state @param {Session} session */
export function showPlayback(state, session) {
  if (playback && state.playback && jumped(playback, state.playback)) get("history").then(loadChart, console.debug);
  playback = state.playback;
  find("#playback").hidden = !playback;
  if (!playback) return;
  for (const control of [pause, seek, speed]) control.disabled = !session.can_steer_replay;
  setText(pause, playback.paused ? "Play" : "Pause");
  if (scrubbing || performance.now() < settledAt) return;
  const start = Date.parse(playback.start);
  seek.max = String(Math.ceil((Date.parse(playback.end) - start) / 1000));
  seek.value = String((Date.parse(playback.position) - start) / 1000);
  if (speed.value !== String(playback.speed)) {
    const offered = [...new Set([...speeds, playback.speed])].sort((a, b) => a - b);
    speed.replaceChildren(...offered.map((times) => new Option(`${times}×`, String(times))));
    speed.value = String(playback.speed);
  }
  showTime();
}
