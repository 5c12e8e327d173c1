// @ts-check
// Other aircraft: their list, and the alert over the map with its button.
import { find, setRows, setText } from "./dom.js";
import { age, capital, count, whole } from "./words.js";

const compass = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
const alertBox = find("#aircraft-alert");

/** @param {Aircraft} aircraft */
export const nameOf = ({ callsign, id }) => callsign ?? id;

/** @param {number} m */
export const distanceText = (m) => (m < 995 ? `${10 * Math.round(m / 10)} m` : `${(m / 1000).toFixed(1)} km`);

/** Above the site, and no more exact than it is known. @param {Aircraft} aircraft */
export function heightText({ on_ground, up_m: upM }) {
  if (on_ground) return "on the ground";
  return upM === null ? "height unknown" : `${upM < -5 ? "−" : "+"}${10 * Math.round(Math.abs(upM) / 10)} m`;
}

/** @param {Aircraft} aircraft @returns {Row} */
function aircraftRow(aircraft) {
  const { position: at, low, near_in_s: nearInS, speed_mps: speedMps, age_s: ageS } = aircraft;
  const place = at ? `${distanceText(Math.hypot(at[0], at[1]))} ${compass.at(Math.round(Math.atan2(at[0], at[1]) / (Math.PI / 4)))}` : "no position";
  const facts = [place, heightText(aircraft), speedMps !== null && `${whole(speedMps)} m/s`, ageS >= 10 && `${age(ageS)} ago`];
  return {
    grade: nearInS !== null ? "critical" : low ? "info" : "idle",
    text: `${nameOf(aircraft)}: ${facts.filter(Boolean).join(", ")}`,
    aside: nearInS === null ? (low ? "low" : "") : nearInS ? `in ${whole(nearInS)} s` : "near",
  };
}

/** @param {AircraftReceiver} receiver @returns {Row} */
function receiverRow({ source, problem, age_s: ageS, unread }) {
  if (problem) return { grade: "warning", text: `${source} ${problem}` };
  return { grade: ageS === null ? "idle" : "good", text: source + (unread ? `, ${unread} unread` : ""), aside: ageS === null ? "nothing yet" : `${age(ageS)} ago` };
}

/** Without a receiver that works, an empty list is not an empty sky. @param {State} state */
function summaryText({ aircraft, aircraft_receivers: receivers }) {
  if (receivers.some(({ problem }) => problem)) return "receiver lost";
  if (!aircraft.length) return receivers.length ? "none heard" : "no receiver";
  return `${aircraft.length} heard, ${aircraft.filter(({ low }) => low).length} low`;
}

/** @param {State} state @param {Session} session */
export function showSky(state, session) {
  setText(find("#aircraft summary span"), summaryText(state));
  const rows = [...state.aircraft.map(aircraftRow), ...state.aircraft_receivers.map(receiverRow)];
  setRows(find("#aircraft ul"), rows.length ? rows : [{ grade: "idle", text: "Nothing watches the sky. Set traffic.sources, or keep a lookout." }]);

  const alert = state.alerts.find(({ code }) => code === "aircraft_near");
  alertBox.hidden = !alert;
  if (!alert) return;
  const others = state.aircraft.filter(({ near_in_s }) => near_in_s !== null).length - 1;
  const [title, ...rest] = capital(alert.text).split(": ");
  setText(find("b", alertBox), title);
  setText(find("span", alertBox), rest.join(": ") + (others > 0 ? `. Also ${count(others, "other")}.` : ""));
  find("button", alertBox).hidden = !session.can_command || !state.drones.some((drone) => drone.airborne || drone.state === "launching");
}
