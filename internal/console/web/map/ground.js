// @ts-check
// What lies still: the metric grid, the boundary and the no-fly zones.
import { caption, colours, font, stroke } from "../ink.js";
import { roundStep, whole } from "../words.js";
import { outline, polyline } from "./frame.js";

/** @param {Surface} surface */
export function drawGrid({ pen, width, height, pxPerM, x, y }) {
  const stepM = roundStep(70 / pxPerM);
  const stepPx = stepM * pxPerM;
  /** @param {number} m @param {string} plus @param {string} minus */
  const name = (m, plus, minus) => {
    const size = stepM < 1000 ? `${whole(Math.abs(m))} m` : `${whole(Math.abs(m) / 1000)} km`;
    return m ? `${size} ${m > 0 ? plus : minus}` : "0";
  };
  pen.font = font(11);
  for (let m = stepM * Math.ceil(-x(0) / stepPx); x(m) < width; m += stepM) {
    pen.fillStyle = `${colours.ink}1f`;
    pen.fillRect(Math.round(x(m)), 0, 1, height);
    if (x(m) > 30 && x(m) < width - 80) caption(pen, name(m, "E", "W"), x(m), height - 9, colours.muted);
  }
  for (let m = stepM * Math.floor(y(0) / stepPx); y(m) < height; m -= stepM) {
    pen.fillStyle = `${colours.ink}1f`;
    pen.fillRect(0, Math.round(y(m)), width, 1);
    if (y(m) > 165 && y(m) < height - 60) caption(pen, name(m, "N", "S"), 6, y(m), colours.muted, "left");
  }
}

/** @param {Surface} surface @param {Area} area */
function shape(surface, area) {
  const path = polyline(surface, outline(area));
  path.closePath();
  return path;
}

/** @param {Surface} surface @param {Airspace} airspace */
export function drawAirspace(surface, { boundary, zones = [] }) {
  const { pen, width, height, x, y } = surface;
  const edge = shape(surface, boundary);
  const outside = new Path2D(edge);
  outside.rect(0, 0, width, height);
  pen.fillStyle = `${colours.muted}1c`;
  pen.fill(outside, "evenodd");
  stroke(pen, edge, colours.ink, 2);

  for (const zone of zones) {
    const path = shape(surface, zone);
    pen.fillStyle = hatching(pen);
    pen.fill(path);
    stroke(pen, path, colours.red, 2);
    const box = L.bounds(outline(zone).map(([eastM, northM]) => L.point(x(eastM), y(northM))));
    pen.font = font(12, 700);
    if (zone.name && box.getSize().x > 24) caption(pen, zone.name.slice(0, 32), box.getCenter().x, box.getCenter().y, colours.red);
  }
}

/** @type {CanvasPattern | null} */
let hatch = null;

/** @param {CanvasRenderingContext2D} pen */
function hatching(pen) {
  if (!hatch) {
    const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
    stroke(/** @type {CanvasRenderingContext2D} */ (tile.getContext("2d")), new Path2D("M-4 4l8-8M0 8l8-8M4 12l8-8"), `${colours.red}77`, 1);
    hatch = pen.createPattern(tile, "repeat");
  }
  return hatch ?? `${colours.red}33`;
}
