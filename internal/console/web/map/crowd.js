// @ts-check
// The handle by which the demo's crowd is dragged, or moved with the arrow keys.
import { post } from "../api.js";
import { showFailure } from "../outcome.js";

const keyStepM = 50;
/** @type {Record<string, [number, number]>} */
const directions = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const handle = L.marker([0, 0], {
  icon: L.divIcon({ className: "crowd", iconSize: [64, 64] }),
  title: "The crowd. Drag it, or use the arrow keys.",
  draggable: true,
});
/** @type {import("./frame.js").Frame} */
let frame;
/** Until then the handle is the operator's, and states do not move it. */
let heldUntil = 0;

function send() {
  heldUntil = performance.now() + 1500;
  handle.getElement()?.classList.add("known");
  post("demo/crowd", { position: frame.toLocal(handle.getLatLng()) }).catch((error) => showFailure("Move the crowd", error));
}

handle.on("mousedown dragstart", ({ type }) => {
  heldUntil = type === "dragstart" ? Infinity : performance.now() + 1500;
});
handle.on("dragend", send);
handle.on("keydown", ({ originalEvent }) => {
  const direction = directions[originalEvent.key];
  if (!direction) return;
  L.DomEvent.stop(originalEvent);
  const [eastM, northM] = frame.toLocal(handle.getLatLng());
  handle.setLatLng(frame.toLatLng([eastM + keyStepM * direction[0], northM + keyStepM * direction[1], 0]));
  send();
});

/** @param {L.Map} map @param {import("./frame.js").Frame} siteFrame @param {Point | undefined} crowd */
export function showCrowd(map, siteFrame, crowd) {
  frame = siteFrame;
  if (!crowd) handle.remove();
  else if (performance.now() > heldUntil) handle.setLatLng(frame.toLatLng(crowd)).addTo(map);
}

/** The handle lies above the canvas, so its tag gives way to a drone. @param {Surface} surface @param {State} state */
export function uncoverDrones({ pxPerM }, { crowd, drones }) {
  const underTag = (/** @type {Point} */ at) => crowd && Math.abs(at[0] - crowd[0]) * pxPerM < 50 && Math.abs((crowd[1] - at[1]) * pxPerM - 34) < 26;
  handle.getElement()?.classList.toggle("over-drone", drones.some(({ position }) => position && underTag(position)));
}
