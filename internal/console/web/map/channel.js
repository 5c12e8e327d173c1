// @ts-check
// The learned channel as a layer, fetched only while it is shown.
import { get } from "../api.js";
import { find, setText } from "../dom.js";
import { boxOf, cellAt, pictureOf } from "./grid.js";

const refreshMs = 5000;
const [bestDB, worstDB] = [-20, 20];
const [better, worse] = [[159, 220, 192], [140, 82, 184]];

const choice = () => /** @type {"" | "direct_db" | "backhaul_db"} */ (find("#show-channel :checked").getAttribute("value"));
/** @type {{layer: ChannelLayer, values: number[], picture: HTMLCanvasElement} | null} */
let shown = null;

/** @param {() => void} redraw */
export function watchChannel(redraw) {
  async function refresh() {
    if (document.hidden || (!choice() && find("#channel-key").hidden)) return;
    /** @type {ChannelLayer | null} */
    const layer = choice() ? await get("channel").catch(() => shown?.layer ?? null) : null;
    const link = choice();
    const values = link && layer ? layer[link] : [];
    shown = layer && values.length ? { layer, values, picture: paint(layer, values) } : null;
    const key = find("#channel-key");
    key.hidden = !link;
    key.classList.toggle("scaled", shown !== null);
    setText(key, shown ? `Loss beyond the model, −${-bestDB} to +${worstDB} dB` : "Nothing is learned yet");
    redraw();
  }
  find("#show-channel").addEventListener("change", refresh);
  setInterval(refresh, refreshMs);
}

/** One pixel a cell, with north up. @param {ChannelLayer} layer @param {number[]} values */
function paint({ columns, rows }, values) {
  const image = new ImageData(columns, rows);
  values.slice(0, columns * rows).forEach((dB, cell) => {
    const pixel = (rows - 1 - Math.floor(cell / columns)) * columns + (cell % columns);
    image.data.set([...(dB > 0 ? worse : better), 255 * Math.min(1, dB / (dB > 0 ? worstDB : bestDB))], 4 * pixel);
  });
  return pictureOf(image);
}

/** @param {Surface} surface */
export function drawChannel(surface) {
  if (shown) surface.pen.drawImage(shown.picture, ...boxOf(surface, shown.layer));
}

/** @param {Point} point @returns {number | undefined} the shown layer's dB there */
export function channelAt(point) {
  if (!shown) return undefined;
  const cell = cellAt(shown.layer, point);
  return cell === null ? undefined : shown.values[cell];
}
