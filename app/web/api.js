// Requests to the service. Whatever fails throws a Problem whose message can be shown as it is.

export class Problem extends Error {
  /** `field` names the parameter at fault, if one is. */
  constructor(message, field = null) {
    super(message);
    this.field = field;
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
  if (typeof body?.detail === "string") return new Problem(body.detail, body.field);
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
    const also = options.body instanceof FormData ? " If the file has changed since you chose it, choose it again." : "";
    throw new Problem(`The request did not reach the service. Check that it is running.${also}`);
  }
  if (!response.ok) throw await problemOf(response);
  return response;
}

export const getJson = async (path, pairs, signal) => (await send(path, pairs, { signal })).json();

export const getBlob = async (path, pairs, signal) => (await send(path, pairs, { signal })).blob();

export async function postJson(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  return (await send(path, [], { method: "POST", body: JSON.stringify(body), headers, signal })).json();
}

export function sendFile(path, pairs, blob, signal) {
  const body = new FormData();
  body.append("file", blob, "data");
  return send(path, pairs, { method: "POST", body, signal });
}

export const postFile = async (path, pairs, blob, signal) => (await sendFile(path, pairs, blob, signal)).json();
