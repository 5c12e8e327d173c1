// @ts-check
// The drones' labels. Each is put where it hides least, and never over a drone or another label.
import { stateGrades } from "../drones.js";
import { colours, font, stroke } from "../ink.js";
import { shortName } from "../names.js";
import { droneHeight } from "../words.js";
import { cramped, droneScale } from "./aircraft.js";

/** From this scale on, drones on neighbouring pads can be told apart. */
const padsPxPerM = 1.5;
/** Where a label may stand: the way from its drone, and the gap between the two. */
const places = [1, 16, 34, 56, 84].flatMap((gapPx) =>
  [-30, 210, 30, 150, 0, 180, -90, 90, -60, 240, 60, 120].map((deg) => ({ dx: Math.cos((deg * Math.PI) / 180), dy: Math.sin((deg * Math.PI) / 180), gapPx })));

/** A label keeps its place unless another is clearly better, so that it does not flit about. @type {Map<string, number>} */
const lastPlace = new Map();

/** @param {Surface} surface @param {State} state @param {string} chosen @param {L.Bounds[]} covered by other aircraft */
export function drawLabels(surface, { drones, terminals, crowd }, chosen, covered) {
  const { pen, pxPerM, x, y, width, height } = surface;
  const pixel = (/** @type {Point} */ at) => L.point(x(at[0]), y(at[1]));
  const brief = cramped(surface, drones);
  const radiusPx = Math.ceil(16 * droneScale(surface, drones));
  const around = (/** @type {L.Point} */ at) => L.bounds(at.subtract([radiusPx, radiusPx]), at.add([radiusPx, radiusPx]));
  const view = L.bounds([0, 0], [width, height]);
  const dots = terminals.map(({ position }) => pixel(position));
  const taken = [pixel([0, 0, 0]), ...drones.flatMap(({ position }) => (position ? [pixel(position)] : []))].map(around);
  // The map's own buttons.
  taken.push(L.bounds([0, 0], [62, 156]), L.bounds([0, 0], [176, 60]), L.bounds([width - 116, 0], [width, 60]), ...covered);
  if (crowd) taken.push(L.bounds(pixel(crowd).add([-32, 22]), pixel(crowd).add([32, 44])));

  pen.font = font(brief ? 12 : 14, 700);
  const urgency = (/** @type {Drone} */ { id, state }) => Number(id === chosen) + 2 * Number(stateGrades[state] === "critical");
  const labels = [];
  for (const drone of [...drones].sort((a, b) => urgency(b) - urgency(a))) {
    const { id, position, airborne } = drone;
    if (!position || !view.contains(pixel(position)) || (!airborne && id !== chosen && pxPerM < padsPxPerM)) continue;
    const text = labelText(drone, brief && !urgency(drone));
    const size = L.point(Math.ceil(pen.measureText(text).width) + 10, brief ? 17 : 20);
    const box = bestPlace(id, pixel(position), radiusPx, size, dots, (place) => view.contains(place) && !taken.some((other) => other.overlaps(place)));
    if (!box) continue;
    taken.push(box);
    const colour = stateGrades[drone.state] === "critical" ? colours.red : id === chosen ? colours.blue : colours.ink;
    drawLeader(pen, pixel(position), radiusPx, box, colour);
    labels.push({ text, box, colour });
  }
  for (const { text, box, colour } of labels) {
    const { x: left, y: top } = box.getTopLeft();
    pen.fillStyle = colour;
    pen.beginPath();
    pen.roundRect(left, top, box.getSize().x, box.getSize().y, 5);
    pen.fill();
    Object.assign(pen, { fillStyle: "#fff", textAlign: "left", textBaseline: "middle" });
    pen.fillText(text, left + 5, box.getCenter().y + 1);
  }
}

/** @param {Drone} drone @param {boolean} nameOnly */
function labelText(drone, nameOnly) {
  const { id, airborne, position, state } = drone;
  if (nameOnly || !airborne || !position) return shortName(id);
  // The mark keeps a name that reads from the right from turning the height round.
  return `${shortName(id)}\u200e · ${droneHeight(drone)}${state === "flying" ? "" : ` · ${state}`}`;
}

/** A line from a drone's edge to its label.
 * @param {CanvasRenderingContext2D} pen @param {L.Point} at @param {number} radiusPx @param {L.Bounds} box @param {string} colour */
function drawLeader(pen, at, radiusPx, box, colour) {
  const to = box.getCenter();
  const from = at.add(to.subtract(at).multiplyBy((radiusPx - 2) / at.distanceTo(to)));
  stroke(pen, new Path2D(`M${from.x} ${from.y}L${to.x} ${to.y}`), colour, 1.2);
}

/** @param {string} id @param {L.Point} at @param {number} radiusPx @param {L.Point} size @param {L.Point[]} dots
 * @param {(box: L.Bounds) => boolean} isFree @returns {L.Bounds | null} null if there is no room */
function bestPlace(id, at, radiusPx, size, dots, isFree) {
  const half = size.divideBy(2);
  const near = dots.filter((dot) => Math.abs(dot.x - at.x) < size.x + 110 && Math.abs(dot.y - at.y) < size.y + 110);
  const last = lastPlace.get(id);
  let best = null;
  let leastCost = Infinity;
  for (const [i, { dx, dy, gapPx }] of places.entries()) {
    const reachPx = Math.min((radiusPx + half.x) / Math.abs(dx), (radiusPx + half.y) / Math.abs(dy)) + gapPx + 1;
    const centre = at.add([dx * reachPx, dy * reachPx]);
    const box = L.bounds(centre.subtract(half).round(), centre.add(half).round());
    const bias = i === last ? 0.6 : 1;
    if (bias * (1 + gapPx / 8) >= leastCost || !isFree(box)) continue;
    const hidden = near.filter((dot) => Math.abs(dot.x - centre.x) < half.x + 4 && Math.abs(dot.y - centre.y) < half.y + 4).length;
    const cost = bias * (1 + gapPx / 8 + Math.min(hidden, 5));
    if (cost >= leastCost) continue;
    best = box;
    leastCost = cost;
    lastPlace.set(id, i);
  }
  return best;
}
