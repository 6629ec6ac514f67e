// Requests to the service. Whatever fails throws a Problem whose message can be shown as it is.

export class Problem extends Error {
  /**
   * `field` names the parameter at fault, if one is. `code` is the service's name for the error. `simulation` is
   * the request that would fill a gap in the tables.
   */
  constructor(message, field = null, code = null, simulation = null) {
    super(message);
    this.field = field;
    this.code = code;
    this.simulation = simulation;
  }
}

let key = "";

export function setKey(text) {
  if (/[^\x20-\x7e]/.test(text)) throw new Problem("An API key has only ASCII characters. Copy it again.");
  key = text;
}

export const hasKey = () => key !== "";

/** Relative to the page, so that the service may sit under a path prefix. */
export function address(path, pairs = []) {
  const url = new URL(path, document.baseURI);
  url.search = new URLSearchParams(pairs);
  return url.href;
}

async function problemOf(response) {
  const body = await response.json().catch(() => null);
  const wait = response.headers.get("Retry-After");
  if (typeof body?.detail === "string") return new Problem(body.detail, body.field, body.code, body.simulation);
  const cure = /^\d+$/.test(wait) ? ` Try again in ${wait} seconds.` : "";
  return new Problem(`The service answered with status ${response.status} and gave no reason.${cure}`);
}

async function send(path, pairs, options = {}) {
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  let response;
  try {
    response = await fetch(address(path, pairs), { ...options, headers });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    const also =
      options.body instanceof FormData ? " If the file has changed since you chose it, choose it again." : "";
    throw new Problem(`The request did not reach the service. Check that it is running.${also}`);
  }
  if (!response.ok) throw await problemOf(response);
  return response;
}

/** An answer that arrives just as its request is aborted must not be used. */
async function wanted(body, signal) {
  const answer = await body;
  signal?.throwIfAborted();
  return answer;
}

export const getJson = async (path, pairs, signal) => wanted((await send(path, pairs, { signal })).json(), signal);

/** It is sent even while the page is closing. */
export const deleteAt = (path) => send(path, [], { method: "DELETE", keepalive: true });

/** Whether a health route answers with success. */
export const isUp = (path) =>
  send(path, []).then(
    () => true,
    () => false,
  );

/** Waits between requests. Like them, it throws if the signal is aborted. */
export function pause(milliseconds, signal) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort);
    setTimeout(() => resolve(signal.removeEventListener("abort", abort)), milliseconds);
  });
}

export const getBlob = async (path, pairs, signal) => wanted((await send(path, pairs, { signal })).blob(), signal);

export async function postJson(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  return wanted((await send(path, [], { method: "POST", body: JSON.stringify(body), headers, signal })).json(), signal);
}

function sendFile(path, pairs, blob, signal) {
  const body = new FormData();
  body.append("file", blob, "data");
  return send(path, pairs, { method: "POST", body, signal });
}

export const postFile = async (path, pairs, blob, signal) =>
  wanted((await sendFile(path, pairs, blob, signal)).json(), signal);

export const postFileForBlob = async (path, pairs, blob, signal) =>
  wanted((await sendFile(path, pairs, blob, signal)).blob(), signal);
