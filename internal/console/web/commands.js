// @ts-check
// The flight buttons: asks first where it must, sends the command and reports the answer.
import { post } from "./api.js";
import { find, setAttribute, setRows, setText } from "./dom.js";
import { hideOutcome, showFailure, showOutcome } from "./outcome.js";
import { fleetVerbs, offerVerbs } from "./verbs.js";
import { capital, noticeText, worstFirst } from "./words.js";

/** @type {Partial<Record<Verb, string>>} */
const cautions = {
  launch: "Propellers will start. Make sure that everyone is clear of the pads.",
  land: "This descends on the spot, not at the pad. Make sure that the ground below is clear, or use Return.",
  clear: "Confirm only if you have seen this drone on the ground. The others stop avoiding it and its way home, and could hit it if it still flies.",
  provision: "This writes dbsd's failsafe settings and fence to the autopilot, in place of those that it has. No propeller starts.",
};

// The dialog is not modal, since a modal one would block Hold all.
const dialog = /** @type {HTMLDialogElement} */ (find("#confirm"));
const holdAll = find("#hold-all");
/** @type {Drone[]} */
let drones = [];
/** @type {{verb: Verb, drone: string} | null} */
let asked = null;
let live = false;
let sent = 0;

/** @param {Verb} verb @param {string} drone empty for all */
const label = (verb, drone) => `${capital(verb)} ${drone || "all"}`;

/** @param {Verb} verb @param {string} drone */
async function send(verb, drone) {
  const turn = ++sent;
  dialog.close();
  showOutcome("idle", `${label(verb, drone)}: sending…`);
  try {
    await post(drone ? `drones/${encodeURIComponent(drone)}/${verb}` : `fleet/${verb}`);
    if (turn === sent) showOutcome("good", `${label(verb, drone)}: accepted`);
  } catch (error) {
    showFailure(label(verb, drone), error, drone ? [] : ["Drones that are not named may have taken the command. Check their state."]);
  }
}

/** @param {Verb} verb @param {string} drone @param {string} caution */
function ask(verb, drone, caution) {
  asked = { verb, drone };
  const concerned = drones.filter((d) => verb === "launch" && !d.airborne && (!drone || d.id === drone));
  const doubts = concerned.flatMap((d) => d.preflight.filter((c) => c.severity !== "info").map((c) => ({ ...c, drone: d.id })));
  setText(find("#confirm-title"), `${capital(verb)} ${drone || "all drones"}?`);
  setText(find("#confirm-text"), caution);
  setRows(find("ul", dialog), worstFirst(doubts).map((check) => ({ grade: check.severity, text: noticeText(check) })));
  setText(find("#confirm-yes"), label(verb, drone));
  hideOutcome();
  dialog.show();
  find("#confirm-no").focus();
}

/** @param {Event} event */
function press({ target }) {
  const button = /** @type {Element} */ (target).closest("[data-verb]");
  if (!button || button.getAttribute("aria-disabled") === "true") return;
  const verb = /** @type {Verb} */ (button.getAttribute("data-verb"));
  const drone = button.closest("[data-drone]")?.getAttribute("data-drone") ?? "";
  const caution = cautions[verb];
  if (caution) ask(verb, drone, caution);
  else send(verb, drone);
}

for (const panel of ["#fleet", "#aircraft-alert"]) find(panel).addEventListener("click", press);
holdAll.addEventListener("click", () => send("hold", ""));
find("#confirm-no").addEventListener("click", () => dialog.close());
find("#confirm-yes").addEventListener("click", () => asked && send(asked.verb, asked.drone));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    dialog.close();
    hideOutcome();
  }
  const chord = event.shiftKey && !event.ctrlKey && !event.metaKey && !event.altKey && event.key.toUpperCase() === "H";
  const typing = event.target instanceof Element && event.target.matches("#token, #editor [name=name]");
  if (chord && !event.repeat && !holdAll.hidden && !typing) send("hold", "");
});

/** @param {Session} session */
export function allowCommands({ can_command }) {
  holdAll.hidden = !can_command;
  find("#fleet-buttons").hidden = !can_command;
  find("#fleet").classList.toggle("read-only", !can_command);
}

/** Offers the fleet's buttons, and marks the one that is likely to be wanted next. @param {State} state */
export function suggestCommand(state) {
  drones = state.drones;
  offerVerbs(find("#fleet-buttons"), fleetVerbs(drones));
  const grounded = drones.some((d) => d.state === "grounded") && !drones.some((d) => d.airborne || d.state === "launching");
  find("#fleet-buttons [data-verb=launch]").classList.toggle("primary", grounded);
  find("#fleet-buttons [data-verb=resume]").classList.toggle("primary", drones.some((d) => d.state === "holding"));
}

/** Without a live picture, only Hold may be tried. @param {boolean} isLive */
export function setLive(isLive) {
  if (live && !isLive) dialog.close();
  live = isLive;
  // Unlike disabled, this keeps the keyboard's focus.
  for (const button of document.querySelectorAll("[data-verb]:not([data-verb=hold])")) setAttribute(button, "aria-disabled", String(!live));
}
