// @ts-check
// A card for each drone. A card is made once and then only updated, so its buttons stay put.
import { find, instantiate, setGrade, setRows, setText } from "./dom.js";
import { offerVerbs, verbsFor } from "./verbs.js";
import { age, capital, count, wayHomeProblem, whole, worstFirst } from "./words.js";

/** @type {Map<string, HTMLElement>} */
const cards = new Map();

/** @type {Record<string, Grade>} */
export const stateGrades = { flying: "good", holding: "warning", released: "critical", silent: "critical" };

/** The drone whose card is open, or "". */
export const chosenDrone = () => document.querySelector(".drone[open]")?.getAttribute("data-drone") ?? "";

/** @param {State} state @param {Map<string, string[]>} relays the drones of each terminal */
export function showDrones(state, relays) {
  for (const [id, card] of cards) {
    if (state.drones.some((drone) => drone.id === id)) continue;
    card.remove();
    cards.delete(id);
  }
  const carriers = [...relays.values()].flat();
  for (const drone of state.drones) {
    const card = cards.get(drone.id) ?? addCard(drone.id);
    const alerts = state.alerts.filter((alert) => alert.drone === drone.id);
    const troubles = troublesOf(drone, alerts);
    showSummary(card, drone, note(drone, troubles, carriers.filter((id) => id === drone.id).length));
    offerVerbs(find(".buttons", card), verbsFor(drone, alerts));
    setRows(find(".troubles", card), troubles);
    setText(find(".facts", card), facts(drone, state.allocation));
    setRows(find(".checks", card), worstFirst(drone.airborne ? [] : drone.preflight).map(checkRow));
  }
}

/** @param {string} id */
function addCard(id) {
  const card = instantiate("#drone-card");
  card.dataset.drone = id;
  find(".name", card).title = id;
  setText(find(".name", card), id);
  for (const button of card.querySelectorAll("button")) button.setAttribute("aria-label", `${button.textContent} ${id}`);
  cards.set(id, card);
  return find("#drones").appendChild(card);
}

/** @param {HTMLElement} card @param {Drone} drone @param {Row} row */
function showSummary(card, { state, position, battery_percent: charge, link_age_s: ageS }, row) {
  setText(find(".state", card), capital(state));
  setGrade(find(".state", card), stateGrades[state] ?? "idle");
  setText(find(".height", card), position ? `${whole(position[2])} m` : "");
  setText(find(".battery span", card), charge === null ? "?" : `${whole(charge)} %`);
  setGrade(find(".battery", card), charge === null || charge > 30 ? "idle" : charge > 15 ? "warning" : "critical");
  find(".battery i i", card).style.width = `${charge ?? 0}%`;
  setText(find(".link", card), ageS === null ? "no link" : `link ${ageS < 9.95 ? `${ageS.toFixed(1)} s` : age(ageS)}`);
  setGrade(find(".link", card), ageS === null || ageS < 2 ? "idle" : "critical");
  setText(find(".note span", card), row.text);
  setGrade(find(".note", card), row.grade);
}

/** What needs attention, worst first. @param {Drone} drone @param {Notice[]} alerts about it @returns {Row[]} */
function troublesOf(drone, alerts) {
  const problem = wayHomeProblem(drone);
  /** @type {Notice[]} */
  const way = problem ? [{ code: "no_way_home", severity: "warning", text: `no clear way home: ${problem}` }] : [];
  const others = alerts.filter(({ code }) => !problem || code !== "no_way_home");
  return worstFirst([...others, ...way]).map(({ severity, text }) => ({ grade: severity, text: capital(text) }));
}

/** The one line that matters most about a drone. @param {Drone} drone @param {Row[]} troubles @param {number} relayed @returns {Row} */
function note({ state, detail, preflight }, troubles, relayed) {
  if (troubles.length) return { grade: troubles[0].grade, text: troubles.map(({ text }) => text).join(" · ") };
  const [worst] = worstFirst(preflight);
  if (state === "grounded" && worst) {
    const doubts = preflight.filter((check) => check.severity === "warning").length;
    if (worst.severity === "critical") return { grade: "critical", text: `May not launch: ${worst.text}` };
    if (doubts) return { grade: "warning", text: `May launch, with ${count(doubts, "warning")}` };
    return { grade: "good", text: detail ? `Ready: ${detail}` : "Ready to launch" };
  }
  const work = state === "flying" && `Relays for ${count(relayed, "terminal")}`;
  return { grade: "idle", text: [work, detail].filter(Boolean).join(" · ") };
}

/** @param {Drone} drone @param {Plan | null} allocation */
function facts({ id, detail, system_id, airborne, speed_mps, position, goal, provision, way_home, return_up_m }, allocation) {
  const radio = allocation?.drones.find((placed) => placed.id === id);
  return [
    detail,
    provision && !airborne && `Provisioning ${provision.state}: ${provision.text}`,
    airborne && way_home === "clear" && `Way home clear${return_up_m === undefined ? "" : `, at ${whole(Math.max(return_up_m, position?.[2] ?? 0))} m`}`,
    `MAVLink system ${system_id}`,
    airborne && `${speed_mps.toFixed(1)} m/s`,
    position && goal && `${whole(Math.hypot(...goal.map((m, axis) => m - position[axis])))} m to its goal`,
    radio && `${whole(100 * radio.airtime)} % airtime`,
    radio?.wifi_aps !== undefined && `beside ${count(radio.wifi_aps, "Wi-Fi access point")}`,
  ].filter(Boolean).join(" · ");
}

/** @param {Notice} check @returns {Row} */
const checkRow = ({ severity, text }) => ({ grade: severity === "info" ? "good" : severity, text });
