// @ts-check
// Calls to the station, with the token.

const timeoutMs = 8000;

/** An answer other than success. */
export class Failure extends Error {
  /** @param {number} status @param {string} message @param {string[]} reasons */
  constructor(status, message, reasons) {
    super(message);
    this.status = status;
    this.reasons = reasons;
  }
}

let token = "";

/** Keeps the token for this tab alone. A cookie would ride along on other pages' requests. @param {string} given */
export function setToken(given) {
  token = given.trim().replace(/[^ -~]/g, "?");
  try {
    sessionStorage.setItem("token", token);
  } catch {
    // With storage switched off, the token lasts until a reload.
  }
}

/** Takes the token from the link, and out of the address bar where onlookers would read it. */
export function loadToken() {
  const escaped = location.hash.match(/^#token=(.+)/)?.[1];
  try {
    setToken(escaped ? decodeURIComponent(escaped) : sessionStorage.getItem("token") ?? "");
  } catch {
    setToken(escaped ?? "");
  }
  history.replaceState(null, "", location.pathname);
}

/** @param {string} path below /api/v1/ @param {RequestInit} [init] */
export async function request(path, init) {
  const response = await fetch(`api/v1/${path}`, {
    headers: { Authorization: `Bearer ${token}` },
    signal: AbortSignal.timeout(timeoutMs),
    ...init,
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Failure(response.status, body.error ?? `HTTP ${response.status}`, body.reasons ?? []);
}

/** @template T @param {string} path @returns {Promise<T>} null for an empty answer */
export async function get(path) {
  return JSON.parse((await (await request(path)).text()) || "null");
}

/** @param {string} path @param {object} [body] */
export async function post(path, body) {
  await request(path, { method: "POST", body: body && JSON.stringify(body) });
}
