// @ts-check
// Says what became of a request. A failure stays until it is dismissed.
import { Failure } from "./api.js";
import { find, setGrade, setText } from "./dom.js";

const box = find("#outcome");
let fading = 0;

export function hideOutcome() {
  clearTimeout(fading);
  box.hidden = true;
}
find("button", box).addEventListener("click", hideOutcome);

/** @param {Grade} grade @param {string} title @param {string[]} [lines] */
export function showOutcome(grade, title, lines = []) {
  clearTimeout(fading);
  box.hidden = false;
  setGrade(box, grade);
  setText(find("b", box), title);
  find("ul", box).replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  box.scrollIntoView({ block: "nearest" });
  if (grade === "good") fading = setTimeout(hideOutcome, 3000);
}

/** @param {string} what was asked for @param {unknown} error @param {string[]} [remarks] to follow a refusal's reasons */
export function showFailure(what, error, remarks = []) {
  if (error instanceof Failure && error.status < 500) {
    showOutcome("critical", `${what}: refused`, error.reasons.length ? [...error.reasons, ...remarks] : [error.message]);
  } else {
    const cause = error instanceof Failure ? `The station says: ${error.message}.` : "The station did not answer.";
    showOutcome("critical", `${what}: not confirmed`, [cause, "It may or may not have been carried out."]);
  }
}
