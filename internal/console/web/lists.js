// @ts-check
// The alerts, events, terminals and message counts.
import { find, setRows, setText } from "./dom.js";
import { shareOfTarget } from "./verdicts.js";
import { capital, clock, noticeText, rate, worstFirst } from "./words.js";

const maxEvents = 30;
const maxTerminals = 5;

/** @param {string} selector @param {Row[]} rows @param {Row} otherwise */
const fill = (selector, rows, otherwise) => setRows(find(`${selector} ul`), rows.length ? rows : [otherwise]);

/** @param {Notice & {time?: string}} notice @returns {Row} */
const noticeRow = (notice) => ({ grade: notice.severity, text: noticeText(notice), aside: notice.time && clock(notice.time) });

/** @param {State} state @param {Map<string, string[]>} relays */
export function showLists({ alerts, events, terminals, messages }, relays) {
  setText(find("#alerts-title"), alerts.length ? `Alerts (${alerts.length})` : "Alerts");
  fill("#alerts", worstFirst(alerts).map(noticeRow), { grade: "good", text: "No alerts" });
  fill("#events", events.slice(-maxEvents).reverse().map(noticeRow), { grade: "info", text: "None yet" });

  const least = [...terminals].sort((a, b) => shareOfTarget(a) - shareOfTarget(b)).slice(0, maxTerminals);
  fill("#terminals", least.map((terminal) => ({
    grade: "idle",
    text: terminal.id + (relays.has(terminal.id) ? ` via ${relays.get(terminal.id)?.join(", ")}` : "") + (terminal.stale ? " (stale)" : ""),
    aside: `${rate(terminal.rate_mbps)} of ${rate(terminal.target_mbps)} Mbit/s`,
  })), { grade: "idle", text: "None heard" });

  /** @type {Record<string, Grade>} */
  const harmless = { accepted: "good", ignored: "idle" };
  const refused = messages.reduce((sum, { outcome, count }) => sum + (harmless[outcome] ? 0 : count), 0);
  setText(find("#messages summary span"), refused ? `${refused} refused` : "");
  fill("#messages", messages.filter(({ count }) => count > 0).map(({ outcome, count, example }) => ({
    grade: harmless[outcome] ?? "warning",
    text: capital(outcome.replaceAll("_", " ")) + (example ? `: ${example}` : ""),
    aside: String(count),
  })), { grade: "idle", text: "None yet" });
}
