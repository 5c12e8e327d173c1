// @ts-check
// Names what lies under the pointer, or else the chosen terminal.
import { find, setText } from "../dom.js";
import { age, rate, whole } from "../words.js";
import { channelAt } from "./channel.js";
import { groundText } from "./relief.js";

const reachPx = 22;
const tip = find("#tip");

/** @param {Surface} surface @param {State} state @param {Map<string, string[]>} relays @param {Point | null} pointer @param {Terminal} [chosen] */
export function showTip({ width, height, pxPerM, x, y }, { terminals, plan, site }, relays, pointer, chosen) {
  const pointedAt = pointer && terminalAt(terminals, pointer, pxPerM);
  const terminal = pointedAt ?? chosen;
  const at = terminal?.position ?? pointer;
  const text = at ? terminalText(terminal, relays, plan) || [channelText(at), groundText(at, site)].filter(Boolean).join("\n") : "";
  tip.hidden = !text;
  if (!at || !text) return;
  setText(tip, text);
  // A tip that stays up goes to a corner, where it hides least.
  const [left, top] = terminal && !pointedAt ? [x(at[0]) < width / 2 ? width + 6 : -6, height - 6] : [x(at[0]), y(at[1])];
  Object.assign(tip.style, {
    left: left < width / 2 ? `${left + 16}px` : "",
    right: left < width / 2 ? "" : `${width - left + 16}px`,
    top: top < height / 2 ? `${top + 16}px` : "",
    bottom: top < height / 2 ? "" : `${height - top + 16}px`,
  });
}

/** @param {Terminal[]} terminals @param {Point} at @param {number} pxPerM */
export function terminalAt(terminals, at, pxPerM) {
  let withinM = reachPx / pxPerM;
  let best;
  for (const terminal of terminals) {
    const distanceM = Math.hypot(terminal.position[0] - at[0], terminal.position[1] - at[1]);
    if (distanceM < withinM) [best, withinM] = [terminal, distanceM];
  }
  return best;
}

/** @param {Terminal | undefined} terminal @param {Map<string, string[]>} relays @param {Plan | null} plan */
function terminalText(terminal, relays, plan) {
  if (!terminal) return "";
  const drones = relays.get(terminal.id);
  return [
    terminal.id,
    `${rate(terminal.rate_mbps)} of ${rate(terminal.target_mbps)} Mbit/s`,
    terminal.measured_mbps !== null && `Measured ${rate(terminal.measured_mbps)} Mbit/s, dropped ${rate(terminal.dropped_mbps ?? 0)}`,
    terminal.radio && `Seen on ${terminal.radio}` + (terminal.signal_dbm ? ` at ${whole(terminal.signal_dbm)} dBm` : ""),
    betterRadioText(terminal, plan),
    drones ? `Relayed by ${drones.join(", ")}` : "No relay",
    `${terminal.stale ? "Stale: position" : "Position"} ${age(terminal.age_s)} old`,
  ].filter(Boolean).join("\n");
}

/** A phone chooses its own radio, which need not be the plan's. @param {Terminal} terminal @param {Plan | null} plan */
function betterRadioText({ id, radio }, plan) {
  const grant = plan?.terminals.find((planned) => planned.id === id);
  if (!radio || !grant?.rate_mbps) return "";
  const drones = Object.keys(grant.airtime);
  const radios = drones.length ? drones : ["station"];
  return radios.includes(radio) ? "" : `The plan has it on ${radios.join(", ")}`;
}

/** @param {Point} at */
function channelText(at) {
  const dB = channelAt(at);
  return dB === undefined ? "" : `${Math.abs(dB).toFixed(1)} dB ${dB < 0 ? "less" : "more"} loss than the model`;
}
