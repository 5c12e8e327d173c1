// @ts-check
// Wires the stream to the parts of the page.
import { watchDangers, watchLink } from "./alarm.js";
import { loadToken, setToken } from "./api.js";
import { offerChanges, setEditorLive } from "./change/editor.js";
import { showChanges } from "./change/list.js";
import { extendChart, loadChart } from "./chart.js";
import { showClients } from "./clients.js";
import { allowCommands, setLive, suggestCommand } from "./commands.js";
import { find } from "./dom.js";
import { showDrones } from "./drones.js";
import { showHeader, showLink } from "./header.js";
import { showLists } from "./lists.js";
import { setTiles, showMap, showTerrain } from "./map/map.js";
import { learnNames } from "./names.js";
import { showPlayback } from "./playback.js";
import { showService } from "./service.js";
import { showSky } from "./sky.js";
import { follow } from "./stream.js";
import { showTerminals } from "./terminals.js";

/** The drones that relay for each terminal that has any. @param {Plan | null} allocation */
function relaysOf(allocation) {
  /** @type {Map<string, string[]>} */
  const relays = new Map();
  for (const { id, airtime } of allocation?.terminals ?? []) {
    const drones = Object.keys(airtime).filter((drone) => airtime[drone] > 1e-6);
    if (drones.length) relays.set(id, drones);
  }
  return relays;
}

/** @type {Session} */
let session;

loadToken();
const reconnect = follow({
  connect(given, history) {
    session = given;
    allowCommands(session);
    setTiles(session);
    showTerrain();
    loadChart(history);
  },
  state(state) {
    watchDangers(state);
    const relays = relaysOf(state.allocation);
    learnNames(state.drones);
    showHeader(state, session);
    showDrones(state, relays);
    suggestCommand(state);
    offerChanges(state, session);
    showChanges(state, session);
    showLists(state);
    showSky(state, session);
    showTerminals(state.terminals, relays);
    showClients(state);
    showService(state);
    showPlayback(state, session);
    extendChart(state);
    showMap(state, relays, session);
  },
  link(link) {
    watchLink(link);
    showLink(link);
    setLive(link.status === "live");
    setEditorLive(link.status === "live");
  },
});

addEventListener("hashchange", () => {
  loadToken();
  reconnect();
});
find("#sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  const field = /** @type {HTMLInputElement} */ (find("#token"));
  setToken(field.value);
  field.value = "";
  reconnect();
});
