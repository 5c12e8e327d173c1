// @ts-check
// The map's symbols. Each differs from the others in shape as well as in colour.
import { freshPen } from "../dom.js";
import { colours, stroke } from "../ink.js";

/** @param {number} r @param {number} [x] @param {number} [y] */
const circle = (r, x = 0, y = 0) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const rotors = [-5.5, 5.5].flatMap((x) => [-5.5, 5.5].map((y) => circle(3.4, x, y))).join("") + "M-5.5-5.5l11 11m0-11l-11 11";
const arrowhead = "M0-14L10 12L0 6L-10 12Z";
const pointer = "M0 7V-7M-6-1L0-7L6-1";

/** Each layer is an SVG path about the origin, its fill, its edge and the edge's width.
 * @satisfies {Record<string, [string, string, string, number][]>} */
const shapes = {
  met: [[circle(5.5), colours.blue, "#fff", 1.2]],
  short: [["M0-6.5L6.5 5H-6.5Z", colours.sky, colours.ink, 1.2]],
  starved: [["M-4-4l8 8m0-8l-8 8", "", "#fff", 6], ["M-4-4l8 8m0-8l-8 8", "", colours.red, 3.2]],
  stale: [[circle(4.5), "#fff", colours.muted, 1.6]],
  chosen: [[circle(12), "", "#fff", 6], [circle(12), "", colours.blue, 3]],
  station: [["M-10-10h20v20h-20z", colours.ink, "#fff", 2], ["M-3.5 7L0-2l3.5 9M-4.5-6.5a5 5 0 0 0 0 6M4.5-6.5a5 5 0 0 1 0 6", "", "#fff", 1.6]],
  drone: [[circle(14), colours.ink, "#fff", 2], [rotors, "", "#fff", 1.5]],
  parked: [[circle(6), "#fff", colours.ink, 1.5], ["M-3-3l6 6m0-6l-6 6", "", colours.ink, 1.5]],
  astray: [["M-6-15h12l9 9v12l-9 9h-12l-9-9v-12z", colours.red, "#fff", 2], [rotors, "", "#fff", 1.5]],
  aircraft: [[arrowhead, "#fff", colours.muted, 1.5]],
  lowAircraft: [[arrowhead, colours.ink, "#fff", 1.5]],
  nearAircraft: [[arrowhead, colours.red, "#fff", 1.5]],
  lowBeyond: [[circle(13), colours.ink, "#fff", 2], [pointer, "", "#fff", 2.5]],
  nearBeyond: [[circle(13), colours.red, "#fff", 2], [pointer, "", "#fff", 2.5]],
  pad: [["M-3-4v8M3-4v8M-3 0h6", "", colours.muted, 1.8]],
  goal: [[circle(6.5) + "M0-10v6M0 4v6M-10 0h6M4 0h6", "", colours.violet, 2]],
  pin: [["M0-20L20 0L0 20L-20 0Z", `${colours.violet}22`, colours.violet, 2.5], [circle(1.5), colours.violet, colours.violet, 1]],
  suspended: [["M0-20L20 0L0 20L-20 0Z", `${colours.amber}55`, colours.rust, 2], ["M-7-7l14 14m0-14l-14 14", "", colours.rust, 2]],
  placed: [["M-10 9V-3L0-12L10-3V9Z", "", "#fff", 4], ["M-10 9V-3L0-12L10-3V9Z", "", colours.ink, 1.8]],
  corner: [[circle(4), "#fff", colours.red, 2.5]],
  corridor: [["M-4 0h8", "", `${colours.violet}55`, 12]],
  way: [["M-7 3L7-3", "", `${colours.blue}48`, 7]],
  barred: [["M0-10L10 0L0 10L-10 0Z", colours.amber, colours.ink, 1.5], ["M0-5v5.5M0 4.5v.1", "", colours.ink, 2.4]],
  trail: [["M-9 4Q0 5 9-4", "", colours.muted, 2]],
  relay: [["M-9-3L9 4M-9-3L9-5", "", colours.teal, 1.5]],
  closed: [["M-8-7h16v14h-16z", `${colours.muted}3c`, colours.muted, 0.5], ["M-8-1L0 7L8-1L2-7L-8 3M-8-7L6 7M-6 7L8-7", "", colours.muted, 1]],
  zone: [["M-8-7h16v14h-16z", `${colours.red}22`, colours.red, 1.5], ["M-8 3L2-7M-2 7L8-3", "", colours.red, 1]],
};

/** @typedef {keyof typeof shapes} Name */

/** @param {Name} name @param {number} sidePx of the square that it is centred in @param {number} [scale] */
export function render(name, sidePx, scale = 1) {
  const canvas = document.createElement("canvas");
  const pen = freshPen(canvas, sidePx, sidePx);
  pen.translate(sidePx / 2, sidePx / 2);
  pen.scale(scale, scale);
  for (const [outline, fill, edge, width] of shapes[name]) {
    const path = new Path2D(outline);
    pen.fillStyle = fill || "transparent";
    pen.fill(path);
    stroke(pen, path, edge, width);
  }
  return canvas;
}

/** Copying a ready picture is much quicker than drawing a path. @type {Map<string, HTMLCanvasElement>} */
const sprites = new Map();

/** @param {Surface} surface @param {Name} name @param {Point} at @param {number} [scale] */
export function stamp({ pen, x, y }, name, at, scale = 1) {
  const side = name === "pin" || name === "suspended" ? 44 : /Aircraft$|Beyond$/i.test(name) || ["placed", "drone", "astray", "station", "goal", "barred", "chosen"].includes(name) ? 34 : 16;
  const key = `${name} ${scale} ${devicePixelRatio}`;
  const sprite = sprites.get(key) ?? render(name, side, scale);
  sprites.set(key, sprite);
  pen.drawImage(sprite, Math.round(x(at[0])) - side / 2, Math.round(y(at[1])) - side / 2, side, side);
}
