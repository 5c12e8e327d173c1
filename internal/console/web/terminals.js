// @ts-check
// The list of all terminals. The one that is chosen in it is marked on the map, and the other way round.
import { find, instantiate, setAttribute, setText } from "./dom.js";
import { shortName } from "./names.js";
import { serviceLevel, shareOfTarget } from "./verdicts.js";
import { rate } from "./words.js";

/** A long list is redrawn less often, by this much for each terminal. */
const msPerTerminal = 2;

const list = find("#terminals .scroll");
const search = /** @type {HTMLInputElement} */ (find("#find-terminal"));
/** @type {Map<string, HTMLElement>} */
const rows = new Map();
/** @type {{terminals: Terminal[], relays: Map<string, string[]>}} */
let latest = { terminals: [], relays: new Map() };
let drawnAt = -Infinity;
let chosen = "";

/** The chosen terminal's id, or "". */
export const chosenTerminal = () => chosen;

/** Chooses a terminal and scrolls the list to it. @param {string} id or "" for none */
export function chooseTerminal(id) {
  if (id && rows.get(id)?.hidden !== false) {
    search.value = "";
    draw();
  }
  for (const radio of list.querySelectorAll("input")) radio.checked = radio.value === id;
  chosen = id;
  const row = rows.get(id);
  if (row) list.scrollTop = row.offsetTop - row.offsetHeight;
}

/** @param {Terminal[]} terminals @param {Map<string, string[]>} relays */
export function showTerminals(terminals, relays) {
  latest = { terminals, relays };
  if (performance.now() - drawnAt > msPerTerminal * terminals.length) draw();
}

function draw() {
  drawnAt = performance.now();
  const { terminals, relays } = latest;
  const known = new Set(terminals.map(({ id }) => id));
  for (const [id, row] of rows) {
    if (known.has(id)) continue;
    row.remove();
    rows.delete(id);
    if (id === chosen) chosen = "";
  }
  const wanted = search.value.trim().toLowerCase();
  const ordered = [...terminals].sort((a, b) => step(a) - step(b)).map((terminal) => fillRow(terminal, relays.get(terminal.id), wanted));
  // Rows keep their order while the operator is at them.
  if (!list.matches(":hover") && !chosen) {
    ordered.forEach((row, i) => list.children[i] === row || list.insertBefore(row, list.children[i]));
  }
  const shown = ordered.filter((row) => !row.hidden).length;
  setText(find("#terminals summary span"), wanted ? `${shown} of ${terminals.length}` : String(terminals.length || "None heard"));
}

/** The share of the target in twentieths, so that jitter does not shuffle the list. @param {Terminal} terminal */
const step = (terminal) => Math.round(20 * Math.min(1, shareOfTarget(terminal)));

/** @param {Terminal} terminal @param {string[] | undefined} drones its relays @param {string} wanted in lower case */
function fillRow(terminal, drones, wanted) {
  const { id, rate_mbps, target_mbps, measured_mbps, stale } = terminal;
  const row = rows.get(id) ?? list.appendChild(instantiate("#terminal-row"));
  rows.set(id, row);
  const [radio, symbol, name, rates] = row.children;
  const text = id + (drones ? ` via ${drones.map(shortName).join(", ")}` : "") + (stale ? " (stale)" : "");
  setAttribute(radio, "value", id);
  setAttribute(symbol, "data-level", serviceLevel(terminal));
  setText(name, text);
  setText(rates, `${rate(rate_mbps)} of ${rate(target_mbps)} Mbit/s` + (measured_mbps === null ? "" : `\nmeasured ${rate(measured_mbps)}`));
  row.hidden = ![id, ...(drones ?? [])].some((word) => word.toLowerCase().includes(wanted));
  return row;
}

search.addEventListener("input", draw);
list.addEventListener("change", ({ target }) => {
  chosen = /** @type {HTMLInputElement} */ (target).value;
});
