// @ts-check
// A card for each drone. A card is made once and then only updated, so its buttons stay put.
import { find, instantiate, setAttribute, setGrade, setRows, setText } from "./dom.js";
import { factsOf, minutesText, quietS } from "./facts.js";
import { shortName } from "./names.js";
import { offerVerbs, verbsFor } from "./verbs.js";
import { age, capital, count, droneHeight, wayHomeProblem, whole, worstFirst } from "./words.js";

/** @type {Map<string, HTMLElement>} */
const cards = new Map();

/** @type {Record<string, Grade>} */
export const stateGrades = { flying: "good", holding: "warning", released: "critical", silent: "critical" };

/** The drone whose card is open, or "". */
export const chosenDrone = () => [...cards].find(([, card]) => card.hasAttribute("open"))?.[0] ?? "";

/** @param {State} state @param {Map<string, string[]>} relays the drones of each terminal */
export function showDrones(state, relays) {
  for (const [id, card] of cards) {
    if (state.drones.some((drone) => drone.id === id)) continue;
    card.remove();
    cards.delete(id);
  }
  setAttribute(find("#drones"), "data-rows", state.drones.length > 8 ? "paired" : state.drones.length > 5 ? "tight" : "roomy");
  const carriers = [...relays.values()].flat();
  for (const drone of state.drones) {
    const card = cards.get(drone.id) ?? addCard(drone.id);
    const alerts = state.alerts.filter((alert) => alert.drone === drone.id);
    const troubles = troublesOf(drone, alerts);
    const pinned = state.changes.pins.some((pin) => pin.drone === drone.id && !pin.suspended);
    showSummary(card, drone, note(drone, troubles, carriers.filter((id) => id === drone.id).length, pinned));
    offerVerbs(find(".buttons", card), verbsFor(drone, alerts));
    setRows(find(".troubles", card), troubles);
    showFacts(card, factsOf(drone, state));
    setRows(find(".said", card), (drone.messages ?? []).map(messageRow).reverse());
    setRows(find(".checks", card), worstFirst(drone.airborne ? [] : drone.preflight).map(checkRow));
  }
}

/** @param {string} id */
function addCard(id) {
  const card = instantiate("#drone-card");
  card.dataset.drone = id;
  find(".name", card).title = id;
  for (const button of card.querySelectorAll("button")) button.setAttribute("aria-label", `${button.textContent} ${id}`);
  cards.set(id, card);
  return find("#drones").appendChild(card);
}

/** @param {HTMLElement} card @param {Drone} drone @param {Row} row */
function showSummary(card, drone, row) {
  const { id, state, battery_percent: charge, link_age_s: ageS, minutes_left: minutes } = drone;
  setText(find(".name", card), shortName(id));
  setText(find(".state", card), capital(state));
  setGrade(find(".state", card), stateGrades[state] ?? "idle");
  setText(find(".height", card), droneHeight(drone));
  setText(find(".battery span", card), charge === null ? "?" : `${whole(charge)} %`);
  setGrade(find(".battery", card), charge === null || charge > 30 ? "idle" : charge > 15 ? "warning" : "critical");
  find(".battery i i", card).style.width = `${charge ?? 0}%`;
  const unheard = ageS !== null && ageS >= quietS;
  setText(find(".time", card), unheard ? `unheard ${age(ageS)}` : typeof minutes === "number" ? `${minutesText(minutes)} left` : "");
  setGrade(find(".time", card), unheard ? "critical" : "idle");
  setAttribute(find("summary", card), "data-note", row.grade);
  setAttribute(find(".note", card), "title", row.text);
  setText(find(".note span", card), row.text);
  setGrade(find(".note", card), row.grade);
}

/** What needs attention, worst first. @param {Drone} drone @param {Notice[]} alerts about it @returns {Row[]} */
function troublesOf(drone, alerts) {
  const problem = wayHomeProblem(drone);
  /** @type {Notice[]} */
  const way = problem ? [{ code: "no_way_home", severity: "warning", text: `No clear way home: ${problem}` }] : [];
  const others = alerts.filter(({ code }) => !problem || code !== "no_way_home");
  return worstFirst([...others, ...way]).map(({ severity, text }) => ({ grade: severity, text }));
}

/** The one line that matters most about a drone. @param {Drone} drone @param {Row[]} troubles @param {number} relayed @param {boolean} pinned @returns {Row} */
function note({ state, detail, preflight }, troubles, relayed, pinned) {
  if (troubles.length) return { grade: troubles[0].grade, text: troubles.map(({ text }) => text).join(" · ") };
  const [worst] = worstFirst(preflight);
  if (state === "grounded" && worst) {
    const doubts = preflight.filter((check) => check.severity === "warning").length;
    if (worst.severity === "critical") return { grade: "critical", text: `May not launch: ${worst.text}` };
    if (doubts) return { grade: "warning", text: `May launch, with ${count(doubts, "warning")}` };
    return { grade: "good", text: detail ? `Ready: ${detail}` : "Ready to launch" };
  }
  if (state === "unseen") return { grade: "idle", text: "Not heard yet" };
  const work = state === "flying" && `Relays for ${count(relayed, "terminal")}`;
  return { grade: "idle", text: [pinned && "Pinned", work, detail].filter(Boolean).join(" · ") };
}

/** @param {HTMLElement} card @param {ReturnType<typeof factsOf>} facts */
function showFacts(card, facts) {
  for (const [name, text] of Object.entries(facts)) {
    const line = find(`[data-fact=${name}]`, card);
    line.hidden = !text;
    setText(find("dd", line), text || "");
  }
}

/** @param {AutopilotMessage} message @returns {Row} */
const messageRow = ({ severity, text, age_s }) => ({ grade: severity, text, aside: `${age(age_s)} ago` });

/** @param {Notice} check @returns {Row} */
const checkRow = ({ severity, text }) => ({ grade: severity === "info" ? "good" : severity, text });
