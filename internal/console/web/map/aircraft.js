// @ts-check
// The station and the drones, with their trails, corridors, goals and ways home.
import { stateGrades } from "../drones.js";
import { colours, stroke } from "../ink.js";
import { wayHomeProblem } from "../words.js";
import { polyline } from "./frame.js";
import { stamp } from "./symbols.js";

const trailMs = 120e3;

/** @type {Map<string, {ms: number, at: Point}[]>} */
let trails = new Map();

/** Adds a point a second. A trail starts anew after a replay's jump or a long silence. @param {State} state */
export function extendTrails({ time, drones }) {
  const now = Date.parse(time);
  trails = new Map(drones.map(({ id, position, airborne }) => {
    const old = trails.get(id) ?? [];
    const sinceMs = now - (old.at(-1)?.ms ?? -Infinity);
    const trail = sinceMs < 0 || sinceMs > trailMs / 4 ? [] : old.filter(({ ms }) => ms > now - trailMs);
    if (position && airborne && (!trail.length || sinceMs >= 1000)) trail.push({ ms: now, at: position });
    return [id, trail];
  }));
}

/** @param {Surface} surface @param {Drone[]} drones */
export function drawTrails(surface, drones) {
  for (const { id, position } of drones) {
    const points = (trails.get(id) ?? []).map(({ at }) => at);
    if (position && points.length) stroke(surface.pen, polyline(surface, [...points, position]), `${colours.muted}bb`, 2);
  }
}

/** The leg that each autopilot would fly by itself. @param {Surface} surface @param {Drone[]} drones */
export function drawWaysHome(surface, drones) {
  const widthPx = 7 * droneScale(surface, drones);
  for (const drone of drones) {
    const { position, home, airborne, way_home } = drone;
    if (!position || !home || !airborne || !way_home) continue;
    const leg = polyline(surface, [position, home]);
    if (wayHomeProblem(drone)) {
      stroke(surface.pen, leg, colours.amber, widthPx);
      stroke(surface.pen, leg, colours.ink, 2, [3, 7]);
      stamp(surface, "barred", [(position[0] + home[0]) / 2, (position[1] + home[1]) / 2, 0]);
    } else {
      stroke(surface.pen, leg, `${colours.blue}48`, widthPx);
    }
  }
}

/** @param {Surface} surface @param {Drone[]} drones */
export function drawIntentions(surface, drones) {
  for (const { position, goal, pad, corridor = [], corridor_radius_m = 0 } of drones) {
    if (pad && Math.hypot(pad[0], pad[1]) * surface.pxPerM > 30) stamp(surface, "pad", pad);
    if (corridor.length) {
      // The last step gives a corridor at rest a length, without which it would not be drawn.
      const [eastM, northM] = corridor[corridor.length - 1];
      const line = polyline(surface, [...corridor, [eastM + 0.05, northM, 0]]);
      stroke(surface.pen, line, `${colours.violet}55`, Math.max(8, 2 * corridor_radius_m * surface.pxPerM));
    }
    if (!position || !goal) continue;
    stroke(surface.pen, polyline(surface, [position, goal]), colours.violet, 2, [0.1, 5]);
    stamp(surface, "goal", goal);
  }
}

/** Whether the map is short of room for full-sized symbols and labels. @param {Surface} surface @param {Drone[]} drones */
export const cramped = ({ width }, drones) => drones.filter(({ airborne }) => airborne).length > (width < 500 ? 3 : 6);

/** @param {Surface} surface @param {Drone[]} drones */
export const droneScale = (surface, drones) => (cramped(surface, drones) ? 0.65 : 1);

/** @param {Surface} surface @param {Drone[]} drones */
export function drawAircraft(surface, drones) {
  const scale = droneScale(surface, drones);
  for (const { position, airborne } of drones) if (position && !airborne) stamp(surface, "parked", position);
  stamp(surface, "station", [0, 0, 0]);
  for (const { position, airborne, state } of drones) {
    if (position && airborne) stamp(surface, stateGrades[state] === "critical" ? "astray" : "drone", position, scale);
  }
}
