// @ts-check
// The drones' labels, each put where it hides least.
import { stateGrades } from "../drones.js";
import { colours, font } from "../ink.js";
import { whole } from "../words.js";

const heightPx = 20;
/** From this scale on, drones on neighbouring pads can be told apart. */
const padsPxPerM = 1.5;
/** Where a label may stand: its side of the drone (-1 left, 0 centred, 1 right), and how far down. */
const places = [[1, -18], [-1, -18], [1, 18], [-1, 18], [0, -28], [0, 28], [0, -50], [0, 50]];

/** A label keeps its place unless another is clearly better, so that it does not flit about. @type {Map<string, number>} */
const lastPlace = new Map();

/** @param {Surface} surface @param {State} state @param {string} chosen */
export function drawLabels({ pen, pxPerM, x, y }, { drones, terminals, crowd }, chosen) {
  const pixel = (/** @type {Point} */ at) => L.point(x(at[0]), y(at[1]));
  const around = (/** @type {L.Point} */ at) => L.bounds(at.subtract([12, 12]), at.add([12, 12]));
  const dots = terminals.map(({ position }) => pixel(position));
  const taken = [pixel([0, 0, 0]), ...drones.flatMap(({ position }) => (position ? [pixel(position)] : []))].map(around);
  if (crowd) taken.push(L.bounds(pixel(crowd).add([-32, 22]), pixel(crowd).add([32, 44])));

  pen.font = font(14, 700);
  for (const { id, position, airborne, state } of drones) {
    if (!position || (!airborne && id !== chosen && pxPerM < padsPxPerM)) continue;
    const name = id.length > 16 ? `${id.slice(0, 15)}…` : id;
    const text = airborne ? `${name} · ${whole(position[2])} m${state === "flying" ? "" : ` · ${state}`}` : name;
    const box = bestPlace(id, pixel(position), Math.ceil(pen.measureText(text).width) + 12, dots, taken);
    taken.push(box);
    const { x: left, y: top } = box.getTopLeft();
    pen.fillStyle = stateGrades[state] === "critical" ? colours.red : id === chosen ? colours.blue : colours.ink;
    pen.beginPath();
    pen.roundRect(left, top, box.getSize().x, heightPx, 5);
    pen.fill();
    Object.assign(pen, { fillStyle: "#fff", textAlign: "left", textBaseline: "middle" });
    pen.fillText(text, left + 6, top + heightPx / 2 + 1);
  }
}

/** @param {string} id @param {L.Point} at @param {number} width @param {L.Point[]} dots @param {L.Bounds[]} taken */
function bestPlace(id, at, width, dots, taken) {
  const boxes = places.map(([side, down]) => {
    const corner = at.add([side * (14 + width / 2) - width / 2, down - heightPx / 2]).round();
    return L.bounds(corner, corner.add([width, heightPx]));
  });
  const near = dots.filter((dot) => Math.abs(dot.x - at.x) < width + 20 && Math.abs(dot.y - at.y) < 66);
  const costs = boxes.map((box, i) => {
    const centre = box.getCenter();
    const hidden = near.filter((dot) => Math.abs(dot.x - centre.x) < width / 2 + 4 && Math.abs(dot.y - centre.y) < heightPx / 2 + 4).length;
    const cost = hidden + 1000 * taken.filter((other) => other.overlaps(box)).length + Math.abs(places[i][1]) / 20;
    return i === lastPlace.get(id) ? 0.6 * cost : cost;
  });
  const best = costs.indexOf(Math.min(...costs));
  lastPlace.set(id, best);
  return boxes[best];
}
