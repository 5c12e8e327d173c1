// @ts-check
// Says what became of a request. A failure stays until it is dismissed.
import { Failure } from "./api.js";
import { find, setGrade, setText } from "./dom.js";
import { capital } from "./words.js";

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

/** @param {unknown} error @param {string[]} remarks to follow a refusal's reasons */
function explain(error, remarks) {
  if (error instanceof Failure && error.status < 500) {
    return { verdict: "refused", lines: error.reasons.length ? [...error.reasons, ...remarks] : [error.message] };
  }
  const cause = error instanceof Failure ? `The station says: ${error.message}.` : "The station did not answer.";
  return { verdict: "not confirmed", lines: [cause, "It may or may not have been carried out."] };
}

/** @param {string} what was asked for @param {unknown} error @param {string[]} [remarks] to follow a refusal's reasons */
export function showFailure(what, error, remarks = []) {
  const { verdict, lines } = explain(error, remarks);
  showOutcome("critical", `${what}: ${verdict}`, lines);
}

/** The same for a form that shows its own failures. @param {unknown} error */
export function failureText(error) {
  const { verdict, lines } = explain(error, []);
  return `${capital(verdict)}: ${lines.join("\n")}`;
}
