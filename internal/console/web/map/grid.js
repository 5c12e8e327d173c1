// @ts-check
// What the layers that come as grids share. A grid's origin is the centre of its south-west cell, and its rows run north.

/** @param {ImageData} image */
export function pictureOf(image) {
  const picture = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  picture.getContext("2d")?.putImageData(image, 0, 0);
  return picture;
}

/** @param {Surface} surface @param {Grid} grid @returns {[number, number, number, number]} left, top, width and height */
export function boxOf({ x, y }, { origin, cell_m, columns, rows }) {
  const [west, south] = [origin[0] - cell_m / 2, origin[1] - cell_m / 2];
  const [east, north] = [west + columns * cell_m, south + rows * cell_m];
  return [x(west), y(north), x(east) - x(west), y(south) - y(north)];
}

/** @param {Grid} grid @param {Point} point @returns {number | null} the index of the cell there, or null outside the grid */
export function cellAt({ origin, cell_m, columns, rows }, [eastM, northM]) {
  const [column, row] = [Math.round((eastM - origin[0]) / cell_m), Math.round((northM - origin[1]) / cell_m)];
  return column < 0 || column >= columns || row < 0 || row >= rows ? null : row * columns + column;
}
