// @ts-check
// The rates now, what limits them, and what the planner last decided.
import { find, setText } from "./dom.js";
import { age, capital, rate, whole } from "./words.js";

/** @param {State} state */
export function showService(state) {
  const { time, plan, allocation, demand_mbps, measured_mbps, radios, decision } = state;
  setText(find("#served"), allocation ? rate(allocation.served_mbps) : "–");
  setText(find("#demand"), rate(demand_mbps));
  setText(find("#no-drones"), allocation ? rate(allocation.no_drones_mbps) : "–");
  find("figcaption .measured").hidden = !radios.length;
  setText(find("#measured"), measured_mbps === null ? "–" : rate(measured_mbps));
  const placing = plan?.limit.resource ?? "none";
  const also = ["way_home", "terrain"].includes(placing) && !["none", placing].includes(allocation?.limit.resource ?? "none");
  const ruled = plan && also ? `, and ${limitText(plan.limit).toLowerCase()}` : "";
  setText(find("#limit"), allocation ? limitText(allocation.limit) + ruled : "Nothing is allocated yet");
  setText(find("#decision"), decision ? capital(decision.text) : "None yet");
  const agoS = decision ? Math.max(0, Date.parse(time) - Date.parse(decision.time)) / 1000 : 0;
  setText(find("#plan-note"), decision ? `${age(agoS)} ago, took ${whole(decision.plan_ms)} ms` : "");
  setText(find("#model"), modelText(state));
}

/** The miss at new places comes first, since a placement rests on it. @param {State} state */
function modelText({ learned_error_db: measured, unvisited_error_db: unvisited, unvisited_model_error_db: plain }) {
  if (measured === null) return "No channel reports yet";
  if (unvisited === undefined || plain === undefined) return `Off by about ${measured.toFixed(1)} dB on measured links; not yet tested at new places`;
  return `Off by about ${unvisited.toFixed(1)} dB at new places (${plain.toFixed(1)} without learning), and ${measured.toFixed(1)} on measured links`;
}

/** @param {Plan["limit"]} limit */
function limitText({ resource, drone }) {
  /** @type {Record<string, string>} */
  const texts = {
    none: "Nothing",
    bandwidth: "The station's licensed bandwidth",
    power: "The station's transmit power",
    reach: "The radios' reach",
    way_home: "The way-home rule",
    terrain: "The terrain",
    airtime: `The airtime of ${drone ?? "the drones"}`,
  };
  return texts[resource || "none"] ?? capital(resource);
}
