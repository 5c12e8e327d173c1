// @ts-check
// The terrain as shaded relief with contour lines, and the ground that it closes. Both are painted once.
import { get } from "../api.js";
import { find } from "../dom.js";
import { roundStep, whole } from "../words.js";
import { boxOf, cellAt, pictureOf } from "./grid.js";

/** A grid is painted finer than its cells, so that its contour lines are thin. */
const pxPerCell = 4;
const [valley, summit, building] = [[246, 249, 243], [232, 222, 202], [150, 156, 168]];
const retryMs = 5000;

/** The finest first. @type {{grid: ReliefGrid, closed: Set<number>, land: HTMLCanvasElement, bars: HTMLCanvasElement | null}[]} */
let layers = [];
let retry = 0;

/** @param {() => void} redraw */
export async function loadRelief(redraw) {
  clearTimeout(retry);
  /** @type {{grids: ReliefGrid[]} | null} */
  let relief;
  try {
    relief = await get("terrain");
  } catch {
    retry = setTimeout(() => loadRelief(redraw), retryMs);
    return;
  }
  const grids = relief?.grids ?? [];
  const heights = (grids[0]?.ground_up_m ?? []).filter((upM) => upM !== null);
  const lowM = heights.reduce((a, b) => Math.min(a, b), 0);
  const spanM = Math.max(20, heights.reduce((a, b) => Math.max(a, b), 0) - lowM);
  const contourM = roundStep(spanM / 16);
  layers = grids.map((grid, i) => ({
    // The land around the airspace is too coarse for contour lines.
    grid, closed: new Set(grid.closed), land: paintLand(grid, lowM, spanM, i ? Infinity : contourM), bars: paintClosed(grid),
  }));
  find("#relief-choice").hidden = !layers.length;
  find("#relief-choice span").textContent = `Relief, lines every ${contourM} m`;
  find("#legend [data-symbol=closed]").hidden = !grids[0]?.closed;
  redraw();
}

/** A grid's values at each pixel, bilinear, with north up and NaN for unknown. @param {ReliefGrid} grid @param {(number | null)[]} values */
function magnify({ columns, rows }, values) {
  const cells = Float32Array.from(values, (value) => value ?? NaN);
  const [width, height] = [columns * pxPerCell, rows * pxPerCell];
  const pixels = new Float32Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = Math.min(Math.max((height - y - 0.5) / pxPerCell - 0.5, 0), rows - 1.001);
    for (let x = 0; x < width; x++) {
      const column = Math.min(Math.max((x + 0.5) / pxPerCell - 0.5, 0), columns - 1.001);
      const i = Math.floor(row) * columns + Math.floor(column);
      const south = cells[i] + (column % 1) * (cells[i + 1] - cells[i]);
      const north = cells[i + columns] + (column % 1) * (cells[i + columns + 1] - cells[i + columns]);
      pixels[y * width + x] = south + (row % 1) * (north - south);
    }
  }
  return pixels;
}

/** Lit from the north-west, and pale, since all else is drawn on it.
 * @param {ReliefGrid} grid @param {number} lowM @param {number} spanM @param {number} contourM */
function paintLand(grid, lowM, spanM, contourM) {
  const image = new ImageData(grid.columns * pxPerCell, grid.rows * pxPerCell);
  const { width, height, data } = image;
  const ground = magnify(grid, grid.ground_up_m);
  const obstacles = grid.obstacle_m && magnify(grid, grid.obstacle_m);
  // Slopes are taken over about 100 m, or the facets of a coarse file would show.
  const reachPx = Math.min(16, Math.ceil((35 * pxPerCell) / grid.cell_m));
  // On ground that is all but flat, a line would only follow the noise.
  const crosses = (/** @type {number} */ a, /** @type {number} */ b) => Math.abs(a - b) > contourM / 60 && Math.floor(a / contourM) !== Math.floor(b / contourM);
  for (let i = 0; i < ground.length; i++) {
    if (Number.isNaN(ground[i])) continue;
    const [x, y] = [i % width, Math.floor(i / width)];
    const ahead = Math.min(reachPx, width - 1 - x, height - 1 - y);
    const behind = Math.min(reachPx, x, y);
    const riseM = ground[i + ahead * (width + 1)] - ground[i - behind * (width + 1)];
    const slope = (riseM * pxPerCell) / ((ahead + behind) * grid.cell_m * Math.SQRT2) || 0;
    const onContour = ahead > 0 && (crosses(ground[i], ground[i + 1]) || crosses(ground[i], ground[i + width]));
    const light = (0.98 + (slope > 0 ? 0.05 : 0.18) * Math.tanh(2.5 * slope)) * (onContour ? 0.85 : 1);
    const share = Math.min(1, Math.max(0, (ground[i] - lowM) / spanM));
    const built = obstacles ? Math.min(0.7, obstacles[i] / 12) : 0;
    for (let c = 0; c < 3; c++) data[4 * i + c] = light * (1 - built) * (valley[c] + share * (summit[c] - valley[c])) + built * building[c];
    data[4 * i + 3] = 255;
  }
  return pictureOf(image);
}

/** Cross-hatched in grey, which tells it from a no-fly zone. @param {ReliefGrid} grid */
function paintClosed({ columns, rows, closed }) {
  if (!closed) return null;
  const image = new ImageData(columns * pxPerCell, rows * pxPerCell);
  for (const cell of closed) {
    const [left, top] = [(cell % columns) * pxPerCell, (rows - 1 - Math.floor(cell / columns)) * pxPerCell];
    for (let i = 0; i < pxPerCell ** 2; i++) {
      const [x, y] = [left + (i % pxPerCell), top + Math.floor(i / pxPerCell)];
      const onBar = (x + y) % 12 < 2 || (x + image.height - y) % 12 < 2;
      image.data.set([65, 77, 94, onBar ? 190 : 60], 4 * (y * image.width + x));
    }
  }
  return pictureOf(image);
}

/** Closed ground shows whether or not the land does. @param {Surface} surface @param {number} landOpacity */
export function drawRelief(surface, landOpacity) {
  const { pen } = surface;
  pen.globalAlpha = landOpacity;
  for (const { grid, land } of landOpacity ? [...layers].reverse() : []) {
    pen.clearRect(...boxOf(surface, grid));
    pen.drawImage(land, ...boxOf(surface, grid));
  }
  pen.globalAlpha = 1;
  for (const { grid, bars } of layers) if (bars) pen.drawImage(bars, ...boxOf(surface, grid));
}

/** The ground at a place in words, or "" without a terrain. @param {Point} at @param {Site} site */
export function groundText(at, site) {
  for (const { grid, closed } of layers) {
    const cell = cellAt(grid, at);
    if (cell === null) continue;
    const upM = grid.ground_up_m[cell];
    if (upM === null) return closed.has(cell) ? "Ground unknown\nClosed to drones" : "Ground unknown";
    const obstacleM = grid.obstacle_m?.[cell];
    return [
      `Ground ${whole(site.alt_msl_m + upM)} m above sea level`,
      `${whole(Math.abs(upM))} m ${upM < 0 ? "below" : "above"} the site`,
      obstacleM && `An obstacle of ${whole(obstacleM)} m stands on it`,
      closed.has(cell) && "Closed to drones: too high, or not all known",
    ].filter(Boolean).join("\n");
  }
  return "";
}
