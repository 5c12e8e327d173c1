// @ts-check
// Sounds while a danger is new to the operator.
import { find, setAttribute, setText } from "./dom.js";
import { tooClose } from "./verdicts.js";

const repeatMs = 2500;
const tonesHz = [880, 1175, 880, 1175];
const toneS = 0.16;

const button = find("#sound");
/** A browser allows sound only after a click or a key on the page. @type {AudioContext | null} */
let audio = null;
/** @type {State | null} */
let state = null;
let lost = false;
let soundedAt = -Infinity;
/** The dangers that the operator has silenced, for as long as each lasts. @type {string[]} */
let silenced = [];

/** A key for each danger that stands. */
function dangers() {
  if (!state || state.playback) return [];
  const keys = state.alerts.filter(({ severity }) => severity === "critical").map(({ code, drone }) => `${code} ${drone}`);
  keys.push(...state.aircraft.filter(({ near_in_s }) => near_in_s !== null).map(({ id }) => `aircraft ${id}`));
  if (tooClose(state)) keys.push("separation");
  if (lost && state.drones.some((drone) => drone.airborne || drone.state === "launching")) keys.push("connection");
  return keys;
}

function beep() {
  if (audio?.state !== "running") return;
  soundedAt = performance.now();
  const volume = new GainNode(audio, { gain: 0.25 });
  volume.connect(audio.destination);
  for (const [i, frequency] of tonesHz.entries()) {
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(volume);
    tone.start(audio.currentTime + i * toneS);
    tone.stop(audio.currentTime + (i + 0.8) * toneS);
  }
}

function judge() {
  const standing = dangers();
  silenced = silenced.filter((key) => standing.includes(key));
  const ringing = standing.some((key) => !silenced.includes(key));
  const mode = audio?.state !== "running" ? "blocked" : ringing ? "ringing" : "ready";
  if (mode === "ringing" && performance.now() - soundedAt > repeatMs) beep();
  setAttribute(button, "data-sound", mode);
  setText(button, { blocked: "Allow sound", ringing: "Silence", ready: "Test sound" }[mode]);
}

/** @param {State} latest */
export function watchDangers(latest) {
  state = latest;
  button.hidden = Boolean(latest.playback);
  judge();
}

/** @param {import("./stream.js").Link} link */
export function watchLink({ status }) {
  // Connecting again, as after a change of tab, neither begins nor ends a loss.
  if (status !== "connecting") lost = status !== "live";
  judge();
}

function allowSound() {
  if (!audio) audio = new AudioContext();
  audio.resume().then(judge, console.debug);
}

for (const gesture of ["click", "keyup"]) addEventListener(gesture, allowSound);
button.addEventListener("click", () => {
  if (button.dataset.sound === "ringing") silenced = dangers();
  else beep();
  judge();
});
