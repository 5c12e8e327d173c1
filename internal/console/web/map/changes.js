// @ts-check
// Pinned places, placed terminals, and the change that is being drawn.
import { colours, stroke } from "../ink.js";
import { outline, polyline } from "./frame.js";
import { stamp } from "./symbols.js";

/** @param {Surface} surface @param {State} state */
export function drawChanges(surface, { changes, terminals }) {
  const placed = new Set(changes.terminals.filter(({ lat }) => lat !== undefined).map(({ id }) => id));
  for (const { id, position } of placed.size ? terminals : []) if (placed.has(id)) stamp(surface, "placed", position);
  for (const { position, suspended } of changes.pins) stamp(surface, suspended ? "suspended" : "pin", position);
}

/** @param {Surface} surface @param {import("./frame.js").Frame} frame @param {Draft} draft */
export function drawDraft(surface, frame, { kind, corners, at, radiusM }) {
  const center = at && frame.toLocal(at);
  const points = corners.map((corner) => frame.toLocal(corner));
  const ring = kind === "circle" && center ? outline({ center, radius_m: radiusM }) : points;
  const path = polyline(surface, ring);
  path.closePath();
  surface.pen.fillStyle = `${colours.red}22`;
  surface.pen.fill(path);
  stroke(surface.pen, path, colours.red, 2.5, [6, 6]);
  for (const point of points) stamp(surface, "corner", point);
  if (center) stamp(surface, kind === "pin" ? "pin" : kind === "place" ? "placed" : "corner", center);
}
