// @ts-check
// The list of what has been changed in flight, each with the buttons that change it again.
import { find, instantiate, setAttribute, setText } from "../dom.js";
import { whole } from "../words.js";
import { openTask } from "./editor.js";

/** @typedef {import("./tasks.js").TaskName} TaskName */
/** @typedef {{key: string, subject: string, title: string, text: string, buttons: [string, TaskName][]}} Item */

const panel = find("#changes");
const list = find("ul", panel);
/** A row stays with its subject, so that a button never comes to mean another. @type {Map<string, HTMLElement>} */
const rows = new Map();

/** @param {TerminalSettings} set */
function settingsText({ target_mbps, min_mbps, weight, ip, lat }) {
  return [
    lat !== undefined && "placed",
    target_mbps !== undefined && `target ${target_mbps} Mbit/s`,
    min_mbps !== undefined && `floor ${min_mbps} Mbit/s`,
    weight !== undefined && `priority ${weight}`,
    ip,
  ].filter(Boolean).join(", ");
}

/** @param {string} title @param {string} subject @param {string} text @param {Item["buttons"]} buttons @returns {Item} */
const item = (title, subject, text, ...buttons) => ({ key: `${title} ${subject} ${buttons}`, subject, title: `${title} ${subject}`, text, buttons });

/** @param {State} state */
function itemsOf({ changes: { lost, zones, pins, terminals }, terminals: heard }) {
  const known = new Set(terminals.length ? heard.map(({ id }) => id) : []);
  return [
    ...(lost ? [item("A zone may be missing", "", "Launch and resume are refused.", ["Confirm", "confirm"])] : []),
    ...zones.map((name) => item("Zone", name, "Not in the vehicles' own fences", ["Remove", "open"])),
    ...pins.map(({ drone, position, suspended }) =>
      item("Pin of", drone, suspended ? `Suspended: ${suspended}` : `${whole(position[2])} m above the site`, ["Unpin", "unpin"])),
    ...terminals.map((set) =>
      item("Terminal", set.id, settingsText(set) + (known.has(set.id) ? "" : " (not heard)"), ["Edit", set.lat === undefined ? "terminal" : "place"], ["Forget", "forget"])),
  ];
}

/** @param {Item} shown */
function addRow({ key, subject, title, buttons }) {
  const row = instantiate("#change-row");
  setText(find("b", row), title);
  for (const [label, task] of buttons) {
    const button = row.appendChild(Object.assign(document.createElement("button"), { textContent: label }));
    setAttribute(button, "aria-label", `${label} ${subject}`);
    setAttribute(button, "data-task", task);
    button.addEventListener("click", () => openTask(task, subject));
  }
  rows.set(key, row);
  return row;
}

/** @param {State} state @param {Session} session */
export function showChanges(state, { can_change }) {
  const items = itemsOf(state);
  const keys = new Set(items.map(({ key }) => key));
  for (const [key, row] of rows) {
    if (keys.has(key)) continue;
    row.remove();
    rows.delete(key);
  }
  items.forEach((shown, i) => {
    const row = rows.get(shown.key) ?? addRow(shown);
    setText(find("small", row), shown.text);
    if (list.children[i] !== row) list.insertBefore(row, list.children[i]);
  });
  panel.hidden = !items.length;
  panel.classList.toggle("read-only", !can_change);
  setText(find("summary span", panel), String(items.length));
}
