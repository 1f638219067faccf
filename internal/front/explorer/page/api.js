// Asks the server, and gives up what is no longer wanted.

/** @import { Params } from "./types.js" */

/**
 * @template T
 * @typedef {{data: T, notes: string[]}} Answer
 */

/** @param {Params} params */
export function query(params) {
  const given = Object.entries(params).map(([name, value]) => [name, String(value ?? "")]);
  return String(new URLSearchParams(given.filter(([, value]) => value !== ""))).replaceAll("%3A", ":");
}

/**
 * @param {string} report
 * @param {Params} params
 */
export const address = (report, params) => `api/v1/${report}?${query(params)}`;

/**
 * Fetches JSON, with its times and Δ as text.
 * @param {string} url
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answer<any>>}
 */
export async function get(url, signal) {
  let response, text;
  try {
    response = await fetch(url, { signal });
    text = await response.text();
  } catch (cause) {
    throw new Error("the server does not answer; is kdelta serve still running?", { cause });
  }
  if (!response.ok) throw new Error(text.startsWith("{") ? JSON.parse(text).error : `the server says ${response.status}`);
  // A quote within a string has a backslash before it, so this matches only real keys.
  const data = JSON.parse(text.replace(/([{,]"(?:start|end|time|delta)":)(-?[\d.]+)/g, '$1"$2"'));
  return { data, notes: response.headers.get("Kdelta-Note")?.split(", ").map(decodeURIComponent) ?? [] };
}

/** @type {Map<string, {answer: Promise<Answer<any>>, done: boolean, request: AbortController}>} from least to most recently used */
const cache = new Map();
const CACHED = 24;

/** Drops every answer. */
export function forget() {
  for (const { request } of cache.values()) request.abort();
  cache.clear();
}

/** The questions of one update of the page. */
export class Round {
  /** @type {Set<string>} */
  #asked = new Set();
  /** Whether a later round has begun. */
  stale = false;

  /**
   * Resolves to an answer, unless the round is stale by then.
   * @param {string} report
   * @param {Params} params
   * @returns {Promise<Answer<any>>}
   */
  ask(report, params) {
    const url = address(report, params);
    const entry = cache.get(url) ?? start(url);
    cache.delete(url);
    cache.set(url, entry);
    this.#asked.add(url);
    return this.during(entry.answer);
  }

  /**
   * Returns a promise that does as another does, but never settles once the round is stale.
   * @template T
   * @param {Promise<T>} promise
   */
  during(promise) {
    return promise.finally(() => (this.stale ? new Promise(() => {}) : undefined));
  }

  /** Aborts the requests that this round has not made, so that the server stops working on them. */
  abandonOthers() {
    for (const [url, { done, request }] of cache) {
      if (this.#asked.has(url) || (done && cache.size <= CACHED)) continue;
      request.abort();
      cache.delete(url);
    }
  }
}

/** @param {string} url */
function start(url) {
  const request = new AbortController();
  const entry = { answer: get(url, request.signal), done: false, request };
  entry.answer.then(() => (entry.done = true), () => cache.get(url) === entry && cache.delete(url));
  return entry;
}
