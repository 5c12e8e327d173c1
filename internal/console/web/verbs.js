// @ts-check
// Which commands fit a drone's state, and so get a button. Whether one is allowed, the fleet alone decides.

/** @type {Record<string, Verb[]>} */
const verbsByState = {
  grounded: ["launch", "provision"],
  launching: ["hold", "return", "land"],
  flying: ["hold", "return", "land"],
  holding: ["hold", "resume", "return", "land"],
  returning: ["hold", "resume", "land"],
  landing: ["land"],
  released: ["resume"],
};

/** @param {Drone} drone @param {Notice[]} alerts about that drone @returns {Verb[]} */
export function verbsFor({ state, airborne, corridor }, alerts) {
  const avoided = state === "silent" && (airborne || Boolean(corridor?.length));
  if (avoided || alerts.some(({ code }) => code === "vehicle_missing")) return ["clear"];
  return verbsByState[state] ?? [];
}

/** @param {Drone[]} drones @returns {Verb[]} */
export function fleetVerbs(drones) {
  if (!drones.some(({ airborne, state }) => airborne || state === "launching")) return ["launch", "provision"];
  return drones.some(({ state }) => state === "grounded") ? ["launch", "resume", "descend", "return", "land"] : ["resume", "descend", "return", "land"];
}

/** @param {Element} buttons @param {Verb[]} verbs */
export function offerVerbs(buttons, verbs) {
  for (const button of buttons.children) button.classList.toggle("unfit", !verbs.some((verb) => verb === button.getAttribute("data-verb")));
}
