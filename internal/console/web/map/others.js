// @ts-check
// Aircraft that are not of the fleet. For a low one that is off the map, a pointer stands at its edge.
import { find } from "../dom.js";
import { caption, colours, font, stroke } from "../ink.js";
import { distanceText, heightText, nameOf } from "../sky.js";
import { polyline } from "./frame.js";
import { stamp } from "./symbols.js";

/** The line ahead of a low aircraft is what it flies in this time. */
const aheadS = 60;
const maxAtEdge = 4;
const edgeGapPx = 18;

/** @param {Surface} surface @param {State} state @returns {L.Bounds[]} what the aircraft cover */
export function drawOthers(surface, { aircraft, drones }) {
  const { pen, width, x, y } = surface;
  const view = L.bounds([0, 0], [width, heightInView(surface)]);
  const pixel = (/** @type {Point} */ at) => L.point(x(at[0]), y(at[1]));
  const around = (/** @type {L.Point} */ at) => L.bounds(at.subtract([14, 14]), at.add([14, 14]));
  const fleet = drones.flatMap(({ position }) => (position ? [around(pixel(position))] : []));
  /** @type {L.Bounds[]} */
  const covered = [];
  const shown = [];
  for (const one of aircraft) {
    if (!one.position) continue;
    const matters = one.low || one.near_in_s !== null;
    if (matters) drawAhead(surface, one, one.position);
    const off = !view.contains(pixel(one.position));
    if (off && (!matters || shown.filter((other) => other.off).length >= maxAtEdge)) continue;
    const at = off ? atEdge(view, pixel(one.position)) : pixel(one.position);
    const text = `${nameOf(one)} · ${off ? `${distanceText(one.distance_m ?? 0)} off` : heightText(one)}`;
    const type = font(13, matters ? 700 : 400);
    pen.font = type;
    const free = labelPlaces(view, at, pen.measureText(text).width).filter((place) => !covered.some((other) => other.overlaps(place)));
    const label = free.find((place) => !fleet.some((drone) => drone.overlaps(place))) ?? free.at(0);
    covered.push(around(at), ...(label ? [label] : []));
    shown.push({ one, at, off, text, type, label, way: pixel(one.position).subtract(at) });
  }
  // The most urgent comes first, and is drawn on top.
  for (const { one, at, off, text, type, label, way } of shown.reverse()) {
    if (off) drawTurned(surface, one.near_in_s === null ? "lowBeyond" : "nearBeyond", at, Math.atan2(way.x, -way.y));
    else drawTurned(surface, symbolOf(one), at, ((one.course_deg ?? 0) * Math.PI) / 180);
    pen.font = type;
    if (label) caption(pen, text, label.getCenter().x, label.getCenter().y, colourOf(one));
  }
  return covered;
}

/** The map's height above the alert's bar. @param {Surface} surface */
function heightInView({ pen, height }) {
  const bar = find("#aircraft-alert");
  if (bar.hidden) return height;
  return Math.min(height, Math.max(height / 2, bar.getBoundingClientRect().top - pen.canvas.getBoundingClientRect().top));
}

/** Below, above, left and right of a symbol. @param {L.Bounds} view @param {L.Point} at @param {number} textPx */
function labelPlaces(view, at, textPx) {
  const half = L.point(textPx / 2 + 3, 9);
  const midX = Math.min(Math.max(at.x, half.x), view.getSize().x - half.x);
  return [L.point(midX, at.y + 25), L.point(midX, at.y - 25), at.subtract([half.x + 16, 0]), at.add([half.x + 16, 0])]
    .map((centre) => L.bounds(centre.subtract(half), centre.add(half)))
    .filter((place) => view.contains(place));
}

/** @param {Aircraft} aircraft */
const symbolOf = ({ near_in_s, low }) => (near_in_s !== null ? "nearAircraft" : low ? "lowAircraft" : "aircraft");

/** @param {Aircraft} aircraft */
const colourOf = ({ near_in_s, low }) => (near_in_s !== null ? colours.red : low ? colours.ink : colours.muted);

/** Where the line from the middle of the view to a point outside leaves it, but clear of the map's buttons.
 * @param {L.Bounds} view @param {L.Point} point */
function atEdge(view, point) {
  const half = view.getCenter();
  const way = point.subtract(half);
  const at = half.add(way.multiplyBy(Math.min((half.x - edgeGapPx) / Math.abs(way.x), (half.y - edgeGapPx) / Math.abs(way.y))));
  if (at.x < 78 && at.y < 172) return L.point(78, Math.max(at.y, 76));
  return at.y < 76 && (at.x < 190 || at.x > 2 * half.x - 132) ? L.point(at.x, 76) : at;
}

/** @param {Surface} surface @param {Aircraft} aircraft @param {Point} from */
function drawAhead(surface, aircraft, from) {
  const { speed_mps: speedMps, course_deg: courseDeg, age_s: ageS } = aircraft;
  if (!speedMps || courseDeg === null) return;
  const [lengthM, rad] = [speedMps * (aheadS + ageS), (courseDeg * Math.PI) / 180];
  stroke(surface.pen, polyline(surface, [from, [from[0] + lengthM * Math.sin(rad), from[1] + lengthM * Math.cos(rad), 0]]), colourOf(aircraft), 2.5, [12, 8]);
}

/** @param {Surface} surface @param {import("./symbols.js").Name} name @param {L.Point} at @param {number} clockwiseRad */
function drawTurned(surface, name, at, clockwiseRad) {
  const { pen } = surface;
  pen.save();
  pen.translate(at.x, at.y);
  pen.rotate(clockwiseRad);
  stamp({ ...surface, x: () => 0, y: () => 0 }, name, [0, 0, 0]);
  pen.restore();
}
