// @ts-check
// The fields of the form for a change.
import { find } from "../dom.js";
import { chosenDrone } from "../drones.js";
import { rate } from "../words.js";

export const form = /** @type {HTMLFormElement} */ (find("#editor"));

/** @param {keyof Entries} name */
export const field = (name) => /** @type {HTMLInputElement} */ (find(`[name=${name}]`, form));

export const entries = () => /** @type {Entries} */ (Object.fromEntries(new FormData(form)));

/** Empties the form, and shows the fields of a task with their usual values. @param {Task} task @param {State} state */
export function resetFields({ fields }, { drones, airspace }) {
  form.reset();
  for (const label of form.querySelectorAll("[data-field]")) label.toggleAttribute("hidden", !fields.includes(label.getAttribute("data-field") ?? ""));
  for (const input of form.querySelectorAll("input")) input.placeholder = "";
  field("drone").replaceChildren(...drones.map(({ id }) => new Option(id, id)));
  field("drone").value = chosenDrone() || (drones.find(({ state }) => state === "flying") ?? drones[0])?.id;
  field("height").value = String(Math.round((airspace.floor_m + airspace.ceiling_m) / 2));
  field("radius").value = "50";
}

/** @param {string} stem @param {(string | undefined)[]} taken */
export function freeName(stem, taken) {
  let number = 1;
  while (taken.includes(`${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}

/** @param {{lat?: number, lon?: number}} place */
export function fillPlace({ lat, lon }) {
  field("lat").value = lat?.toFixed(6) ?? "";
  field("lon").value = lon?.toFixed(6) ?? "";
}

/** Shows what is set for a terminal, and in grey what holds without that. @param {string} id @param {State} state */
export function fillTerminal(id, { terminals, changes }) {
  const set = changes.terminals.find((terminal) => terminal.id === id);
  const now = terminals.find((terminal) => terminal.id === id);
  /** @param {keyof Entries} name @param {number | string | undefined} given @param {string | undefined} own */
  const fill = (name, given, own) => Object.assign(field(name), { value: String(given ?? ""), placeholder: given === undefined ? own ?? "" : "" });
  field("name").value = id;
  fill("target", set?.target_mbps, now && rate(now.target_mbps));
  fill("floor", set?.min_mbps, now && rate(now.min_mbps));
  fill("priority", set?.weight, now && String(now.weight));
  fill("ip", set?.ip, now?.ip);
  if (set?.lat !== undefined) fillPlace(set);
}
