// @ts-check
// Shortens long names, and keeps the part that tells them apart.
import { font } from "./ink.js";

/** The room for a name on a drone's row. */
const maxWidthPx = 92;
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = font(16, 700);

const fits = (/** @type {string} */ text) => ruler.measureText(text).width <= maxWidthPx;
const kindOf = (letter = "") => (/\p{N}/u.test(letter) ? "digit" : /[\p{L}\p{M}]/u.test(letter) ? "letter" : "");

/** How many letters all begin with, short of a word or number that they share in part. @param {string[][]} names */
function sharedStart([first, ...others]) {
  const differsAt = first.findIndex((letter, i) => others.some((other) => other[i] !== letter));
  const shortest = Math.min(first.length, ...others.map(({ length }) => length));
  let shared = others.length ? Math.min(differsAt < 0 ? Infinity : differsAt, shortest - 1) : 0;
  const kind = kindOf(first[shared]);
  const limit = Math.max(0, shared - 3);
  while (shared > limit && kind && kindOf(first[shared - 1]) === kind) shared--;
  return shared;
}

/** @param {string[]} letters */
function withoutMiddle(letters) {
  let text = letters.join("");
  for (let kept = letters.length - 1; kept >= 2 && !fits(text); kept--) {
    text = `${letters.slice(0, Math.floor(kept / 2)).join("")}…${letters.slice(-Math.ceil(kept / 2)).join("")}`;
  }
  return text;
}

/** @param {string[]} ids that are too long @returns {string[]} */
function shorten(ids) {
  const names = ids.map((id) => [...id]);
  const start = sharedStart(names);
  const end = sharedStart(names.map((name) => name.slice(start).reverse()));
  const cores = names.map((name) => [start ? "…" : "", ...name.slice(start, name.length - end), end ? "…" : ""].filter(Boolean));
  const short = cores.map(withoutMiddle);
  // Too long is better than alike.
  return short.map((text, i) => (short.indexOf(text) === short.lastIndexOf(text) ? text : cores[i].join("")));
}

let knownIDs = "";
/** @type {Map<string, string>} */
let shortNames = new Map();

/** @param {Drone[]} drones the whole fleet */
export function learnNames(drones) {
  const ids = drones.map(({ id }) => id);
  if (JSON.stringify(ids) === knownIDs) return;
  knownIDs = JSON.stringify(ids);
  const long = ids.filter((id) => !fits(id));
  shortNames = new Map(long.length ? shorten(long).map((name, i) => [long[i], name]) : []);
}

/** @param {string} id */
export const shortName = (id) => shortNames.get(id) ?? id;
