// @ts-check
// The terminals, and who relays for whom.
import { colours, stroke } from "../ink.js";
import { serviceLevel } from "../verdicts.js";
import { polyline } from "./frame.js";
import { stamp } from "./symbols.js";

/** Beyond this many lines, a drone's fan is thinned: it looks the same and draws much faster. */
const maxLinesPerDrone = 60;

/** @param {Surface} surface @param {State} state @param {Map<string, string[]>} relays @param {string} chosen drone, or "" for all */
export function drawRelays(surface, { drones, terminals }, relays, chosen) {
  const singledOut = drones.some(({ id, airborne }) => id === chosen && airborne);
  for (const { id, position } of drones) {
    const served = terminals.filter((terminal) => relays.get(terminal.id)?.includes(id));
    if (!position || !served.length) continue;
    const every = id === chosen ? 1 : Math.ceil(served.length / maxLinesPerDrone);
    surface.pen.globalAlpha = singledOut && chosen !== id ? 0.15 : 0.7;
    stroke(surface.pen, polyline(surface, [[0, 0, 0], position]), colours.teal, 2.5, [7, 6]);
    // One path a line: a single path that crosses itself is slow to fill.
    for (let i = 0; i < served.length; i += every) stroke(surface.pen, polyline(surface, [position, served[i].position]), colours.teal, 1);
  }
  surface.pen.globalAlpha = 1;
}

/** The worst served are drawn last, so that they are never hidden. @param {Surface} surface @param {Terminal[]} terminals */
export function drawTerminals(surface, terminals) {
  const scale = terminals.length > 300 ? 0.7 : 1;
  for (const level of /** @type {const} */ (["stale", "met", "short", "starved"])) {
    for (const terminal of terminals) if (serviceLevel(terminal) === level) stamp(surface, level, terminal.position, scale);
  }
}
