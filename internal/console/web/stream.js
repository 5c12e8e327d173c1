// @ts-check
// Follows the station's stream, and judges whether what the page shows is live.
import { Failure, get, request } from "./api.js";

/** A state older than this is not live, whether the network, the daemon or its loop has stopped. */
const staleMs = 3000;
/** A connection that has been silent for this long is replaced. */
const giveUpMs = 8000;
const retryMs = 1000;

/** @typedef {{status: "connecting" | "live" | "lost" | "denied", ageS: number | null}} Link */

/**
 * @param {object} on
 * @param {(session: Session, history: Sample[]) => void} on.connect
 * @param {(state: State) => void} on.state
 * @param {(link: Link) => void} on.link
 * @returns {() => void} connects again at once, as after a change of token
 */
export function follow(on) {
  let connection = new AbortController();
  let heardAt = performance.now();
  let waitingSince = performance.now();
  /** @type {number | null} */
  let freshAt = null;
  let lastTime = "";
  let denied = false;
  let hasSession = false;

  function judge() {
    const now = performance.now();
    const ageMs = freshAt === null ? Infinity : now - freshAt;
    const waiting = now - waitingSince < staleMs ? "connecting" : "lost";
    on.link({ status: denied ? "denied" : ageMs < staleMs ? "live" : waiting, ageS: freshAt === null ? null : ageMs / 1000 });
    if (now - heardAt > giveUpMs) connection.abort();
  }

  /** @param {State} state */
  function receive(state) {
    // A frozen station still sends its last state to each new stream, so only a change proves life.
    const fresh = state.playback || (lastTime !== "" && state.time !== lastTime);
    lastTime = state.time;
    on.state(state);
    if (fresh) freshAt = performance.now();
    judge();
  }

  async function connect() {
    on.connect(await get("session"), await get("history"));
    hasSession = true;
  }

  /** A browser allows six connections to a host. Streams in hidden tabs must not leave none for Hold. */
  async function poll() {
    if (!hasSession) await connect();
    const state = await get("state");
    denied = false;
    receive(state);
  }

  async function listen() {
    connection = new AbortController();
    heardAt = performance.now();
    const { signal } = connection;
    await connect();
    denied = false;
    const { body } = await request("stream", { signal });
    const reader = /** @type {ReadableStream<BufferSource>} */ (body).pipeThrough(new TextDecoderStream()).getReader();
    for (let pending = ""; ; ) {
      const { value } = await reader.read();
      if (value === undefined) return;
      heardAt = performance.now();
      pending += value;
      if (!value.includes("\n")) continue;
      const events = pending.split("\n\n");
      pending = events.pop() ?? "";
      const newest = events.pop();
      if (newest) receive(JSON.parse(newest.slice("data:".length)));
    }
  }

  let wake = () => {};
  async function run() {
    for (;;) {
      try {
        await (document.hidden ? poll() : listen());
      } catch (error) {
        denied = error instanceof Failure && error.status === 401;
        console.debug("stream ended:", error);
      }
      connection.abort();
      await new Promise((resolve) => {
        wake = () => resolve(null);
        if (!document.hidden) setTimeout(wake, retryMs);
      });
    }
  }

  function restart() {
    denied = false;
    hasSession = false;
    waitingSince = performance.now();
    connection.abort();
    wake();
    judge();
  }

  new Worker("static/ticker.js").addEventListener("message", () => {
    judge();
    if (document.hidden) wake();
  });
  document.addEventListener("visibilitychange", restart);
  setInterval(judge, 250);
  run();
  return restart;
}
