// @ts-check
// The judgements at the top of the page: are people served, is the fleet safe, and is this live?
import { age, count, noticeText, rate, wayHomeProblem, whole, worstFirst } from "./words.js";

/** @param {Terminal} terminal */
export const shareOfTarget = (terminal) => (terminal.target_mbps > 0 ? terminal.rate_mbps / terminal.target_mbps : 1);

/** @param {number} share of the target */
const levelOf = (share) => (share >= 0.95 ? "met" : share >= 0.5 ? "short" : "starved");

/** @param {Terminal} terminal */
export const serviceLevel = (terminal) => (terminal.stale ? "stale" : levelOf(shareOfTarget(terminal)));

/** @param {State} state @returns {Verdict} */
export function serviceVerdict({ allocation, terminals, demand_mbps, broker_connected }) {
  if (!broker_connected) return { grade: "warning", title: "Service unknown", text: "The MQTT broker is not connected" };
  if (!terminals.length) return { grade: "idle", title: "Nobody to serve", text: "No terminal has sent a position" };
  if (!allocation || demand_mbps <= 0) return { grade: "idle", title: "No allocation yet", text: count(terminals.length, "terminal") };
  const percent = Math.min(100, Math.round((100 * allocation.served_mbps) / demand_mbps));
  const met = terminals.filter((terminal) => serviceLevel(terminal) === "met").length;
  const gain = Math.max(0, allocation.served_mbps - allocation.no_drones_mbps);
  return {
    // Demand is often more than any fleet could carry, which is nothing to act on. No service at all is.
    grade: percent >= 90 ? "good" : allocation.served_mbps > 0 ? "info" : "warning",
    title: `${percent} % of demand served`,
    text: `${met} of ${terminals.length} at target` + (gain >= 0.5 ? ` · drones add ${rate(gain)} Mbit/s` : ""),
  };
}

/** @param {State} state */
export const tooClose = ({ separation_m, safety }) => separation_m !== null && separation_m < safety.min_separation_m;

/** @param {State} state @returns {Verdict} */
export function fleetVerdict(state) {
  const { drones, alerts, separation_m, safety } = state;
  const having = (/** @type {string} */ name) => drones.filter((drone) => drone.state === name);
  const airborne = drones.filter((drone) => drone.airborne).length;
  const closest = separation_m === null ? "" : ` · closest pair ${whole(separation_m)} m, limit ${whole(safety.min_separation_m)} m`;
  const text = `${airborne} of ${drones.length} airborne${closest}`;
  const [critical, warnings] = ["critical", "warning"].map((severity) => alerts.filter((alert) => alert.severity === severity).length);
  const astray = [...having("silent"), ...having("released")].filter((drone) => drone.airborne).length;

  if (critical) return { grade: "critical", title: count(critical, "critical alert"), text: noticeText(worstFirst(alerts)[0]) };
  if (tooClose(state)) return { grade: "critical", title: "Drones too close", text };
  if (astray) return { grade: "warning", title: `${count(astray, "drone")} not under command`, text };
  const held = having("holding").length;
  if (warnings) return { grade: "warning", title: count(warnings, "warning") + (held ? `, ${held} holding` : ""), text };
  const cutOff = drones.filter(wayHomeProblem).length;
  if (cutOff) return { grade: "warning", title: `${count(cutOff, "drone")} with no clear way home`, text };
  if (airborne) return { grade: "good", title: held ? `Fleet safe, ${held} holding` : "Fleet safe", text };
  if (having("launching").length) return { grade: "idle", title: "Launching", text };
  const unheard = having("unseen").length + having("silent").length;
  return { grade: "idle", title: unheard ? `Waiting for ${count(unheard, "drone")}` : "Fleet on the ground", text };
}

/** @param {import("./stream.js").Link} link @returns {Verdict} */
export function linkVerdict({ status, ageS }) {
  const old = ageS === null ? "The station does not answer." : `All that you see is ${age(ageS)} old.`;
  if (status === "lost") return { grade: "critical", title: "Connection lost", text: `${old} Drones may still be moving. Trying again…` };
  if (status === "denied") return { grade: "warning", title: "Not connected", text: "The token is missing or wrong" };
  return { grade: "idle", title: "Connecting…", text: "" };
}
