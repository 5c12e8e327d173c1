// @ts-check
// The alerts, events, radios, moves and message counts.
import { find, setRows, setText } from "./dom.js";
import { capital, clock, noticeText, rate, worstFirst } from "./words.js";

const maxEvents = 30;
const radioAlerts = ["link_dropping", "agent_lost", "agent_problem"];

/** @param {string} selector @param {Row[]} rows @param {Row} otherwise */
const fill = (selector, rows, otherwise) => setRows(find(`${selector} ul`), rows.length ? rows : [otherwise]);

/** @param {Notice & {time?: string}} notice @returns {Row} */
const noticeRow = (notice) => ({ grade: notice.severity, text: noticeText(notice), aside: notice.time && clock(notice.time) });

/** @param {Radio} radio @param {Notice[]} alerts @returns {Row} */
function radioRow({ id, promised_mbps, measured_mbps }, alerts) {
  const troubled = alerts.some(({ code, drone }) => radioAlerts.includes(code) && (drone ?? "station") === id);
  return {
    grade: troubled ? "warning" : measured_mbps === null ? "idle" : "good",
    text: id,
    aside: `${measured_mbps === null ? "–" : rate(measured_mbps)} of ${rate(promised_mbps)} Mbit/s`,
  };
}

/** @param {State} state */
export function showLists({ alerts, events, radios, move_history, messages }) {
  setText(find("#alerts-title"), alerts.length ? `Alerts (${alerts.length})` : "Alerts");
  fill("#alerts", worstFirst(alerts).map(noticeRow), { grade: "good", text: "No alerts" });
  fill("#events", events.slice(-maxEvents).reverse().map(noticeRow), { grade: "info", text: "None yet" });

  find("#radios").hidden = !radios.length;
  setRows(find("#radios ul"), radios.map((radio) => radioRow(radio, alerts)));

  /** @type {Row[]} */
  const moves = move_history.map(({ time, text }) => ({ grade: "idle", text: text.replace(/^Moving: /, ""), aside: clock(time) }));
  setText(find("#moves summary span"), moves.at(-1)?.aside ?? "");
  fill("#moves", moves.reverse(), { grade: "idle", text: "No plan has moved it yet" });

  /** @type {Record<string, Grade>} */
  const harmless = { accepted: "good", ignored: "idle", unread_topic: "idle" };
  const refused = messages.reduce((sum, { outcome, count }) => sum + (harmless[outcome] ? 0 : count), 0);
  setText(find("#messages summary span"), refused ? `${refused} refused` : "");
  fill("#messages", messages.filter(({ count }) => count > 0).map(({ outcome, count, example }) => ({
    grade: harmless[outcome] ?? "warning",
    text: capital(outcome.replaceAll("_", " ")) + (example ? `: ${example}` : ""),
    aside: String(count),
  })), { grade: "idle", text: "None yet" });
}
