// @ts-check
// The bar at the top, and the tab's title.
import { find, setAttribute, setGrade, setText } from "./dom.js";
import { fleetVerdict, linkVerdict, serviceVerdict } from "./verdicts.js";
import { capital, clock } from "./words.js";

/** The tab's title while the link is live. */
let liveTitle = "dbsd";

/** @param {string} selector @param {Verdict} verdict */
function show(selector, { grade, title, text }) {
  const box = find(selector);
  setGrade(box, grade);
  setText(find("b", box), title);
  setText(find("span", box), text);
}

/** @param {State} state @param {Session} session */
export function showHeader(state, session) {
  const mode = session.can_command || state.playback ? capital(state.mode) : "View only";
  setAttribute(document.body, "data-mode", state.mode);
  setText(find("#mode"), `${mode} ${clock(state.time)}`);
  show("#service-verdict", serviceVerdict(state));
  const fleet = fleetVerdict(state);
  show("#fleet-verdict", fleet);
  liveTitle = fleet.grade === "critical" ? `${fleet.title} · dbsd` : "dbsd";
}

/** @param {import("./stream.js").Link} link */
export function showLink(link) {
  const live = link.status === "live";
  const verdict = linkVerdict(link);
  // What was shown before a token was refused is as old as after any other loss.
  setAttribute(document.body, "data-link", link.status === "denied" && link.ageS !== null ? "lost" : link.status);
  show("#link-verdict", verdict);
  find("#sign-in").hidden = link.status !== "denied";
  setText(find("title"), live ? liveTitle : `${verdict.title} · dbsd`);
}
