// @ts-check
// The legend, drawn with the map's own symbols.
import { find } from "../dom.js";
import { render } from "./symbols.js";

/** @type {[import("./symbols.js").Name, string, number?][]} */
const entries = [
  ["met", "At target"], ["short", "Over half"], ["starved", "Under half"], ["stale", "Stale"],
  ["station", "Station", 0.85], ["drone", "Drone", 0.72], ["relay", "Relay"], ["goal", "Goal"],
  ["corridor", "Corridor"], ["way", "Way home"], ["barred", "Way not clear", 0.9], ["trail", "Trail"], ["zone", "No-fly"],
  ["closed", "Closed ground"], ["lowAircraft", "Aircraft", 0.7],
  ["pin", "Pin", 0.48], ["placed", "Placed", 0.75],
];

export function showLegend() {
  for (const [name, text, scale] of entries) {
    const item = find("#legend").appendChild(document.createElement("li"));
    item.dataset.symbol = name;
    item.hidden = name === "closed";
    item.append(render(name, 22, scale), text);
  }
}
