// @ts-check
// Makes one change in flight: opens its form below the map, takes taps on the map, sends it and reports the answer.
import { request } from "../api.js";
import { find, setAttribute, setRows, setText } from "../dom.js";
import { failureText, hideOutcome, showFailure, showOutcome } from "../outcome.js";
import { chosenTerminal } from "../terminals.js";
import { entries, field, fillPlace, fillTerminal, form, freeName, resetFields } from "./form.js";
import { Mistake, numberOf, tasks } from "./tasks.js";

/** @typedef {import("./tasks.js").TaskName} TaskName */

const menu = find("#change");
const submit = find("#editor-yes");
/** @type {State | null} */
let state = null;
/** The form that is open. Each opening makes a new one, so that a late answer closes no other.
 * @type {{name: TaskName, corners: L.LatLng[], wantsEdge: boolean, sending: boolean} | null} */
let editing = null;
let live = false;

/** @param {State} latest @param {Session} session */
export function offerChanges(latest, { can_change, can_reload }) {
  state = latest;
  menu.hidden = !can_change;
  find("[data-task=reload]", menu).hidden = !can_reload;
  if (!can_change && editing) close();
}

/** Without a live picture nothing is sent. @param {boolean} isLive */
export function setEditorLive(isLive) {
  live = isLive;
  setAttribute(submit, "aria-disabled", String(!live));
}

/** @param {TaskName} name @param {string} [subject] the zone, drone or terminal that it is about */
export function openTask(name, subject = "") {
  if (!state) return;
  const task = /** @type {Task} */ (tasks[name]);
  editing = { name, corners: [], wantsEdge: false, sending: false };
  resetFields(task, state);
  field("name").value = subject;
  if (name === "circle" || name === "polygon") field("name").value = freeName("zone", (state.airspace.zones ?? []).map((zone) => zone.name));
  if (name === "place") fillTerminal(subject || freeName("shelter", [...state.terminals, ...state.changes.terminals].map(({ id }) => id)), state);
  if (name === "terminal") fillTerminal(subject || chosenTerminal(), state);
  setText(find("h2", form), task.fields.length || !subject ? task.title : `${task.title} ${subject}`);
  setText(find("p", form), task.hint);
  setText(submit, task.submit);
  menu.removeAttribute("open");
  hideOutcome();
  form.hidden = false;
  changed();
  form.scrollIntoView({ block: "end" }); // on a phone that leaves the map above it
  form.focus({ preventScroll: true });
}

function close() {
  editing = null;
  form.hidden = true;
  changed();
}

/** The map redraws on this event. */
function changed() {
  showProblems([]);
  setText(find("#undo-corner"), `Undo corner ${editing?.corners.length || ""}`);
  form.dispatchEvent(new Event("draft"));
}

/** @param {string[]} lines */
function showProblems(lines) {
  setRows(find("ul", form), lines.map((text) => ({ grade: "critical", text })));
  if (lines.length) form.scrollIntoView({ block: "nearest" });
}

/** Takes a tap on the map if the open form wants one. @param {L.LatLng} at */
export function takeTap(at) {
  if (!editing || !["circle", "polygon", "pin", "place"].includes(editing.name)) return false;
  const centre = draft()?.at;
  if (editing.name === "polygon") {
    editing.corners.push(at);
  } else if (editing.wantsEdge && centre) {
    field("radius").value = String(Math.max(1, Math.ceil(centre.distanceTo(at))));
    editing.wantsEdge = false;
  } else {
    fillPlace({ lat: at.lat, lon: at.lng });
    editing.wantsEdge = editing.name === "circle";
  }
  changed();
  return true;
}

/** Follows the choice of a terminal on the map or in the list. */
export function takeChosenTerminal() {
  if (editing?.name === "terminal" && state && chosenTerminal()) fillTerminal(chosenTerminal(), state);
}

/** What the open form would put on the map. @returns {Draft | null} */
export function draft() {
  if (!editing) return null;
  const { name, corners } = editing;
  try {
    const typed = entries();
    const [lat, lon] = [numberOf(typed.lat, ""), numberOf(typed.lon, "")];
    const at = lat === null || lon === null || name === "terminal" ? null : L.latLng(lat, lon);
    return { kind: name, corners, at, radiusM: numberOf(typed.radius, "") ?? 0 };
  } catch {
    return null; // a number is half typed
  }
}

/** @param {ChangeReply} reply */
function showReply({ text, notes, applied = [], needs_restart = [] }) {
  const lines = [applied.length && `Taken: ${applied.join(", ")}`, needs_restart.length && `Needs a restart: ${needs_restart.join(", ")}`, ...notes];
  const said = lines.filter((line) => typeof line === "string");
  showOutcome(notes.length || needs_restart.length ? "warning" : said.length ? "info" : "good", text, said);
}

async function send() {
  const sent = editing;
  if (!sent || sent.sending || !live) return;
  const task = /** @type {Task} */ (tasks[sent.name]);
  sent.sending = true;
  try {
    const { method, path, body } = task.call(entries(), sent.corners);
    const reply = await (await request(path, { method, body: body && JSON.stringify(body) })).json();
    if (editing === sent) close();
    showReply(reply);
  } catch (error) {
    if (error instanceof Mistake) showProblems([error.message]);
    else if (editing === sent) showProblems([failureText(error)]);
    else showFailure(task.title, error);
  }
  sent.sending = false;
}

menu.addEventListener("click", ({ target }) => {
  const name = /** @type {Element} */ (target).getAttribute("data-task");
  if (name) openTask(/** @type {TaskName} */ (name));
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  send();
});
form.addEventListener("input", changed);
// What is set for a terminal must be in the form, since an empty field takes it away.
field("name").addEventListener("input", () => {
  const id = field("name").value;
  if (state?.changes.terminals.some((terminal) => terminal.id === id) && ["terminal", "place"].includes(editing?.name ?? "")) fillTerminal(id, state);
});
find("#undo-corner").addEventListener("click", () => {
  editing?.corners.pop();
  changed();
});
find("#editor-no").addEventListener("click", close);
find("#terminals .scroll").addEventListener("change", takeChosenTerminal);
document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  menu.removeAttribute("open");
  close();
});
