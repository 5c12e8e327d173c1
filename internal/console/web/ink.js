// @ts-check
// Colours and strokes shared by all that draws on a canvas.

export const colours = {
  ink: "#101b2b",
  muted: "#414d5e",
  grid: "#d3d9e1",
  blue: "#0a4fb4",
  sky: "#9fd0ff",
  amber: "#ffb000",
  rust: "#a34a00",
  red: "#b00d1c",
  teal: "#00756f",
  violet: "#6a35b0",
};

const family = getComputedStyle(document.body).fontFamily;

/** @param {number} px @param {number} [weight] */
export const font = (px, weight = 400) => `${weight} ${px}px ${family}`;

/** @param {CanvasRenderingContext2D} pen @param {Path2D} path @param {string} colour @param {number} width @param {number[]} [dashes] */
export function stroke(pen, path, colour, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round" });
  pen.setLineDash(dashes);
  pen.stroke(path);
}

/** Writes text with a white edge, so that it reads on any ground.
 * @param {CanvasRenderingContext2D} pen @param {string} text @param {number} x @param {number} y
 * @param {string} colour @param {CanvasTextAlign} [textAlign] */
export function caption(pen, text, x, y, colour, textAlign = "center") {
  Object.assign(pen, { textAlign, textBaseline: "middle", strokeStyle: "#fff", lineWidth: 4, lineJoin: "round", fillStyle: colour });
  pen.setLineDash([]);
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}
