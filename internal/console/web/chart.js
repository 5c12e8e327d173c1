// @ts-check
// The chart of served, demanded, no-drone and measured rates.
import { find, freshPen } from "./dom.js";
import { colours, font, stroke } from "./ink.js";
import { roundStep } from "./words.js";

const samplePeriodMs = 1000;
const [minSpanMs, maxSpanMs] = [60e3, 600e3];
/** Samples further apart than this are not joined: the page was away, or a replay jumped. */
const gapMs = 60e3;
const margin = { left: 40, right: 8, top: 10, bottom: 20 };

const canvas = /** @type {HTMLCanvasElement} */ (find("#chart"));
/** @type {{ms: number, served: number, demand: number, noDrones: number, measured: number | null}[]} */
let samples = [];

/** @param {Sample} sample */
const parse = (sample) => ({
  ms: Date.parse(sample.time),
  served: sample.served_mbps,
  demand: sample.demand_mbps,
  noDrones: sample.no_drones_mbps,
  measured: sample.measured_mbps ?? null,
});

/** @param {Sample[]} history as the station kept it */
export function loadChart(history) {
  samples = history.map(parse);
  draw();
}

/** @param {State} state */
export function extendChart({ time, allocation, demand_mbps, measured_mbps }) {
  const now = Date.parse(time);
  const kept = samples.filter(({ ms }) => ms <= now && ms >= now - maxSpanMs);
  const due = allocation && now - (kept.at(-1)?.ms ?? -Infinity) >= samplePeriodMs;
  if (!due && kept.length === samples.length) return;
  samples = due ? [...kept, parse({ ...allocation, time, demand_mbps, measured_mbps })] : kept;
  draw();
}

new ResizeObserver(draw).observe(canvas);

function draw() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = freshPen(canvas, width, height);
  const end = samples.at(-1)?.ms ?? 0;
  const spanMs = Math.max(minSpanMs, end - (samples[0]?.ms ?? 0));
  const peak = Math.max(1, ...samples.map(({ served, demand, measured }) => Math.max(served, demand, measured ?? 0)));
  const stepMbps = roundStep(peak / Math.max(2, (height - margin.top - margin.bottom) / 24));
  const x = (/** @type {number} */ ms) => width - margin.right - ((end - ms) / spanMs) * (width - margin.left - margin.right);
  const y = (/** @type {number} */ mbps) => height - margin.bottom - (mbps / (1.05 * peak)) * (height - margin.top - margin.bottom);

  Object.assign(pen, { font: font(12), fillStyle: colours.muted, textAlign: "right", textBaseline: "middle" });
  const grid = new Path2D();
  for (let mbps = 0; mbps <= 1.05 * peak; mbps += stepMbps) {
    pen.fillText(String(+mbps.toFixed(1)), margin.left - 6, y(mbps));
    grid.moveTo(margin.left, Math.round(y(mbps)) + 0.5);
    grid.lineTo(width - margin.right, Math.round(y(mbps)) + 0.5);
  }
  stroke(pen, grid, colours.grid, 1);
  const stepS = [15, 30, 60, 120].find((s) => x(end) - x(end - 1000 * s) > 70) ?? 300;
  for (let s = 0; s <= spanMs / 1000; s += stepS) {
    pen.textAlign = s ? "center" : "right";
    pen.fillText(s ? (stepS < 60 ? `−${s} s` : `−${s / 60} min`) : "now", x(end - 1000 * s), height - 8);
  }

  for (const run of runs()) {
    /** @param {"served" | "demand" | "noDrones"} key @param {typeof samples} [points] @param {Path2D} [path] */
    const line = (key, points = run, path = new Path2D()) => {
      for (const sample of points) path.lineTo(x(sample.ms), y(sample[key]));
      return path;
    };
    pen.fillStyle = `${colours.blue}26`;
    pen.fill(line("noDrones", [...run].reverse(), line("served")));
    stroke(pen, line("noDrones"), colours.rust, 2.5, [0.1, 5]);
    stroke(pen, line("served"), colours.blue, 3);
    stroke(pen, line("demand"), colours.ink, 1.5, [6, 6]);
    const carried = new Path2D();
    run.forEach(({ ms, measured }, i) => {
      if (measured === null) return;
      if (i === 0 || run[i - 1].measured === null) carried.moveTo(x(ms), y(measured));
      else carried.lineTo(x(ms), y(measured));
    });
    stroke(pen, carried, colours.teal, 2);
  }
}

function runs() {
  const starts = samples.flatMap(({ ms }, i) => (i === 0 || ms - samples[i - 1].ms > gapMs ? [i] : []));
  return starts.map((start, i) => samples.slice(start, starts[i + 1]));
}
