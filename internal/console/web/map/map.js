// @ts-check
// The map: Leaflet pans, zooms and fetches tiles, and one canvas above it holds all the rest.
import { draft, takeChosenTerminal, takeTap } from "../change/editor.js";
import { find, freshPen } from "../dom.js";
import { chosenDrone } from "../drones.js";
import { chooseTerminal, chosenTerminal } from "../terminals.js";
import { drawAircraft, drawIntentions, drawTrails, drawWaysHome, extendTrails } from "./aircraft.js";
import { drawChanges, drawDraft } from "./changes.js";
import { drawChannel, watchChannel } from "./channel.js";
import { showCrowd, uncoverDrones } from "./crowd.js";
import { Frame, outline } from "./frame.js";
import { drawAirspace, drawGrid } from "./ground.js";
import { drawLabels } from "./labels.js";
import { showLegend } from "./legend.js";
import { drawRelays, drawTerminals } from "./network.js";
import { drawOthers } from "./others.js";
import { drawRelief, loadRelief } from "./relief.js";
import { stamp } from "./symbols.js";
import { showTip, terminalAt } from "./tip.js";

const maxZoom = 21;
const map = L.map("map", { zoomSnap: 0.1, zoomAnimation: false, minZoom: 6, maxZoom, trackResize: false });
const canvas = L.DomUtil.create("canvas", "leaflet-layer", map.getPane("overlayPane"));

/** @type {{state: State, relays: Map<string, string[]>, frame: Frame} | null} */
let scene = null;
/** @type {L.TileLayer | null} */
let tiles = null;
let tileURL = "";
/** @type {Point | null} */
let pointer = null;
let drawPending = false;
/** Until the operator moves the map, it stays fitted as the window changes. */
let fitted = true;

/** @param {Session} session */
export function setTiles({ tile_url, tile_max_zoom, tiles_attribution }) {
  if (tile_url === tileURL) return;
  tileURL = tile_url;
  tiles?.remove();
  // Leaflet takes the credit as markup.
  const attribution = Object.assign(document.createElement("span"), { textContent: tiles_attribution }).innerHTML;
  tiles = tile_url ? L.tileLayer(tile_url, { attribution, maxZoom, maxNativeZoom: tile_max_zoom }).addTo(map) : null;
}

/** @param {State} state @param {Map<string, string[]>} relays @param {Session} session */
export function showMap(state, relays, session) {
  const moved = state.site.lat !== scene?.state.site.lat || state.site.lon !== scene.state.site.lon;
  scene = { state, relays, frame: new Frame(state.site) };
  if (moved) fit();
  extendTrails(state);
  showCrowd(map, scene.frame, session.can_move_crowd ? state.crowd : undefined);
  redraw();
}

export const showTerrain = () => loadRelief(redraw);

/** Shows the airspace, the station, and all who are near. */
function fit() {
  if (!scene) return;
  const { state, frame } = scene;
  const points = [[0, 0, 0], ...outline(state.airspace.boundary), ...state.terminals.map(({ position }) => position)];
  map.fitBounds(L.latLngBounds(points.map((point) => frame.toLatLng(/** @type {Point} */ (point)))), { padding: [22, 22], animate: false });
  fitted = true;
}

function redraw() {
  if (!drawPending) requestAnimationFrame(draw);
  drawPending = true;
}

function draw() {
  drawPending = false;
  if (!scene) return;
  const { state, relays, frame } = scene;
  const { x: width, y: height } = map.getSize();
  L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const surface = frame.surface(map, freshPen(canvas, width, height));
  const ticked = (/** @type {string} */ selector) => find(selector).matches(":checked");

  drawRelief(surface, ticked("#show-relief") ? (tiles ? 0.5 : 1) : 0);
  drawChannel(surface);
  drawGrid(surface);
  drawAirspace(surface, state.airspace);
  drawWaysHome(surface, state.drones);
  if (ticked("#show-relays")) drawRelays(surface, state, relays, chosenDrone());
  if (ticked("#show-trails")) drawTrails(surface, state.drones);
  drawIntentions(surface, state.drones);
  drawTerminals(surface, state.terminals);
  drawChanges(surface, state);
  const drawn = draft();
  if (drawn) drawDraft(surface, frame, drawn);
  const chosen = findChosen();
  if (chosen) stamp(surface, "chosen", chosen.position);
  const covered = drawOthers(surface, state);
  drawAircraft(surface, state.drones);
  uncoverDrones(surface, state);
  drawLabels(surface, state, chosenDrone(), covered);
  showTip(surface, state, relays, pointer, chosen);
}

function findChosen() {
  const id = chosenTerminal();
  return id ? scene?.state.terminals.find((terminal) => terminal.id === id) : undefined;
}

function panToChosen() {
  const chosen = findChosen();
  if (scene && chosen) map.panInside(scene.frame.toLatLng(chosen.position), { padding: [16, 16], animate: false });
  redraw();
}

map.attributionControl.setPrefix(false);
L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);
map.on("movestart", () => {
  fitted = false;
});
map.on("move zoom", redraw);
map.on("mousemove click mouseout", (event) => {
  pointer = scene && event.type !== "mouseout" ? scene.frame.toLocal(/** @type {L.LeafletMouseEvent} */ (event).latlng) : null;
  redraw();
});
map.on("click", ({ latlng }) => {
  if (!scene || takeTap(latlng.wrap())) return;
  chooseTerminal(terminalAt(scene.state.terminals, scene.frame.toLocal(latlng), scene.frame.pxPerM(map))?.id ?? "");
  takeChosenTerminal();
});
find("#terminals .scroll").addEventListener("change", panToChosen);
// On a phone the list is far below the map. The arrow keys click too, but with no count.
find("#terminals .scroll").addEventListener("click", ({ detail }) => detail && find("#stage").scrollIntoView({ block: "nearest" }));
document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  chooseTerminal("");
  redraw();
});
new ResizeObserver(() => {
  map.invalidateSize();
  if (fitted) fit();
  redraw();
}).observe(map.getContainer());
find("#fit").addEventListener("click", fit);
find("#editor").addEventListener("draft", redraw);
find("#layers").addEventListener("change", redraw);
find("#drones").addEventListener("toggle", redraw, true);
watchChannel(redraw);
showLegend();
