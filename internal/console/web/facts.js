// @ts-check
// What an open row says about its drone.
import { age, capital, count, whole } from "./words.js";
import { toGlobal } from "./map/frame.js";

/** A drone that was heard within this time is in touch. */
export const quietS = 2;

/** @param {number} minutes */
export const minutesText = (minutes) => (minutes < 1 ? "<1 min" : `${Math.floor(minutes)} min`);

/** @param {Drone} drone */
function linkText({ link_age_s: ageS, link_delay_s: delayS }) {
  if (ageS === null) return "Never heard";
  if (ageS >= quietS) return `Not heard for ${age(ageS)}; what you see here is that old`;
  return `Heard just now${typeof delayS === "number" ? `; answers in ${whole(1000 * delayS)} ms` : ""}`;
}

/** @param {NonNullable<Drone["gnss"]>} gnss */
function gnssText({ fix_3d, satellites, position_accuracy_m: levelM, altitude_accuracy_m: upM }) {
  return [
    fix_3d ? "3D fix" : "No 3D fix",
    satellites && count(satellites, "satellite"),
    levelM && `within ${levelM.toFixed(1)} m`,
    upM && `${upM.toFixed(1)} m in height`,
  ].filter(Boolean).join(", ");
}

/** @param {Drone} drone @param {Plan | null} allocation */
function radioText({ id }, allocation) {
  const radio = allocation?.drones.find((placed) => placed.id === id);
  if (!radio) return "";
  return `${whole(100 * radio.airtime)} % airtime` + (radio.wifi_aps === undefined ? "" : `, beside ${count(radio.wifi_aps, "Wi-Fi access point")}`);
}

/** Each fact's text by its name on the page, or nothing if it is not known.
 * @param {Drone} drone @param {State} state @returns {Record<string, string | false | null | undefined>} */
export function factsOf(drone, { site, allocation }) {
  const { id, system_id, detail, mode, gnss, airborne, position, goal, speed_mps, minutes_left: minutes, way_home, return_up_m, provision } = drone;
  const toGoal = position && goal ? `, ${whole(Math.hypot(...goal.map((m, axis) => m - position[axis])))} m from its goal` : "";
  const [aboveGround, aboveSite] = drone.agl_m === null ? ["", ""] : [`${whole(drone.agl_m)} m above the ground, `, " above the site"];
  const leaving = drone.state === "returning" || drone.state === "landing";
  return {
    name: `${id}, MAVLink system ${system_id}`,
    detail,
    mode,
    left: typeof minutes === "number" && `${minutesText(minutes)} until it ${leaving ? "should be down" : "must turn home"}`,
    way: airborne && way_home === "clear" && `Clear${return_up_m === undefined ? "" : `, at ${whole(Math.max(return_up_m, position?.[2] ?? 0))} m${aboveSite}`}`,
    place: position && toGlobal(site, position).map((deg) => deg.toFixed(6)).join(", "),
    flight: airborne && position && `${aboveGround}${whole(position[2])} m${aboveSite || " up"}, ${speed_mps.toFixed(1)} m/s${toGoal}`,
    gnss: gnss && gnssText(gnss),
    link: linkText(drone),
    radio: radioText(drone, allocation),
    provision: provision && !airborne && `${capital(provision.state)}: ${provision.text}`,
  };
}
