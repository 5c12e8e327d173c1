// @ts-check
// Numbers, times and notices as people read them.

/** @param {number} value */
export const whole = (value) => String(Math.round(value));

/** @param {number} value in Mbit/s */
export const rate = (value) => (value < 9.95 ? value.toFixed(value < 0.995 && value > 0 ? 2 : 1) : whole(value));

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string | number} time */
export const clock = (time) => new Date(time).toTimeString().slice(0, 8);

/** @param {number} seconds */
export function age(seconds) {
  if (seconds < 100) return `${whole(seconds)} s`;
  return seconds < 6000 ? `${whole(seconds / 60)} min` : `${whole(seconds / 3600)} h`;
}

/** @param {Notice} notice */
export function noticeText({ drone, text }) {
  if (!drone) return capital(text);
  return text.startsWith(`${drone} `) || text.startsWith(`${drone}:`) ? text : `${drone}: ${text}`;
}

/** Above the ground where that is known, and else above the site. @param {Drone} drone */
export function droneHeight({ position, agl_m: aglM }) {
  if (!position) return "";
  return aglM === null ? `${whole(position[2])} m` : `${whole(aglM)} m AGL`;
}

/** Why an airborne drone has no clear way home, or "". @param {Drone} drone */
export const wayHomeProblem = ({ airborne, way_home }) => (airborne && way_home && way_home !== "clear" ? way_home : "");

/** @param {Notice[]} notices */
export function worstFirst(notices) {
  const rank = { critical: 0, warning: 1, info: 2 };
  return [...notices].sort((a, b) => rank[a.severity] - rank[b.severity]);
}

/** The first of 1, 2, 5, 10, 20… that is at least so large. @param {number} least */
export function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((step) => step * decade >= least) ?? 10);
}
