// @ts-check
// Each kind of change in flight: what its form shows, and the request that it makes.

const unfenced = "The vehicles' own fences will not have it.";

/** A mistake in the form, found before anything is sent. */
export class Mistake extends Error {}

/** An empty field is null. A comma may stand for the decimal point. @param {string} text @param {string} what */
export function numberOf(text, what) {
  const tidy = text.trim().replace(",", ".").replace("−", "-");
  if (tidy && !/^[-+]?(\d+\.?\d*|\.\d+)$/.test(tidy)) throw new Mistake(`${what} must be a number.`);
  return tidy ? Number(tidy) : null;
}

/** @param {string} text @param {string} what */
function needed(text, what) {
  const number = numberOf(text, what);
  if (number === null) throw new Mistake(`${what} is missing.`);
  return number;
}

/** @param {Entries} entries */
function placeOf({ lat, lon }) {
  if (!lat.trim() && !lon.trim()) throw new Mistake("Tap the place on the map, or type its latitude and longitude.");
  return { lat: needed(lat, "The latitude"), lon: needed(lon, "The longitude") };
}

/** @param {Entries} entries */
function nameOf({ name }) {
  if (!name.trim()) throw new Mistake("The name is missing.");
  return name;
}

/** An empty field goes back to the terminal's own word. @param {Entries} entries @param {object} place @returns {Call} */
function setTerminal(entries, place) {
  const body = {
    target_mbps: numberOf(entries.target, "The target"),
    min_mbps: numberOf(entries.floor, "The floor"),
    weight: numberOf(entries.priority, "The priority"),
    ip: entries.ip.trim() || null,
    ...place,
  };
  return { method: "PUT", path: `terminals/${encodeURIComponent(nameOf(entries))}`, body };
}

/** @satisfies {Record<string, Task>} */
export const tasks = {
  circle: {
    title: "Add a no-fly circle",
    hint: `Tap its centre, then its edge. Drones in it leave at once. ${unfenced}`,
    fields: ["name", "radius", "lat", "lon"],
    submit: "Add the zone",
    call: (entries) => ({ method: "POST", path: "zones", body: { name: nameOf(entries), ...placeOf(entries), radius_m: needed(entries.radius, "The radius") } }),
  },
  polygon: {
    title: "Add a no-fly polygon",
    hint: `Tap its corners in order. Drones in it leave at once. ${unfenced}`,
    fields: ["name", "corners"],
    submit: "Add the zone",
    call: (entries, corners) => ({ method: "POST", path: "zones", body: { name: nameOf(entries), ring: corners.map(({ lat, lng }) => [lng, lat]) } }),
  },
  open: {
    title: "Remove the zone",
    hint: "Drones may fly in at once. Make sure that it is no longer needed.",
    fields: [],
    submit: "Remove",
    call: ({ name }) => ({ method: "DELETE", path: `zones/${encodeURIComponent(name)}` }),
  },
  pin: {
    title: "Pin a drone",
    hint: "Tap where it is to stay. The planner arranges the others round it.",
    fields: ["drone", "height", "lat", "lon"],
    submit: "Pin",
    call: (entries) => ({ method: "POST", path: `drones/${encodeURIComponent(entries.drone)}/pin`, body: { ...placeOf(entries), agl_m: needed(entries.height, "The height") } }),
  },
  unpin: {
    title: "Unpin",
    hint: "The planner places it again, and it may leave at once.",
    fields: [],
    submit: "Unpin",
    call: ({ name }) => ({ method: "POST", path: `drones/${encodeURIComponent(name)}/unpin` }),
  },
  terminal: {
    title: "Set a terminal",
    hint: "Tap it on the map or in the list. What you leave empty is the terminal's own.",
    fields: ["name", "ip", "target", "floor", "priority"],
    submit: "Set",
    call: (entries) => setTerminal(entries, {}),
  },
  place: {
    title: "Place a terminal",
    hint: "Tap where it stands. It needs no tracker, and never expires.",
    fields: ["name", "ip", "target", "floor", "priority", "lat", "lon"],
    submit: "Place",
    call: (entries) => setTerminal(entries, placeOf(entries)),
  },
  forget: {
    title: "Forget the settings of",
    hint: "Its own word counts again. If it has no tracker, it is no longer served.",
    fields: [],
    submit: "Forget",
    call: ({ name }) => ({ method: "DELETE", path: `terminals/${encodeURIComponent(name)}` }),
  },
  reload: {
    title: "Reload the config",
    hint: "The station reads its file again, takes what can safely change, and lists what needs a restart. A bad file changes nothing.",
    fields: [],
    submit: "Reload",
    call: () => ({ method: "POST", path: "reload" }),
  },
  confirm: {
    title: "Is every zone on the map?",
    hint: "The file of changes was damaged. Add what is missing first: once you confirm, drones may launch and resume.",
    fields: [],
    submit: "None is missing",
    call: () => ({ method: "POST", path: "changes/confirm" }),
  },
};

/** @typedef {keyof typeof tasks} TaskName */
