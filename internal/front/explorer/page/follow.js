// Keeps the open burst open when k changes. Its id changes with k, so it is found again by one of its edges.

import { selection, settle } from "./state.js";

/** @import { Round } from "./api.js" */
/** @import { Store } from "./store.js" */
/** @import { Edge, Link, Params } from "./types.js" */

const MOST_LINKS = 20_000;

/**
 * Opens the component that holds the innermost part of an earlier one. It resolves to its id, or to "" if there is none.
 * @param {Store} store
 * @param {Round} asking
 * @param {Params} earlier a selection with a component
 */
export async function followBurst({ clock }, asking, earlier) {
  /** @type {Link[]} */
  const links = await asking.rows("links", { ...earlier, limit: MOST_LINKS });
  if (links.length === 0) return "";
  const innermost = links.reduce((best, link) => (link.max_k > best.max_k ? link : best));
  const [start, end] = [clock.read(innermost.start), clock.read(innermost.end)];

  /** @type {Edge[]} */
  const nearby = await asking.rows("edges", { ...selection(), node: innermost.source, "with-component": "true" });
  const survivors = nearby.filter(({ source, target, time }) => {
    return source === innermost.source && target === innermost.target && start <= clock.read(time) && clock.read(time) <= end;
  });
  const anchor = survivors.find(({ k }) => k === innermost.max_k) ?? survivors[0];
  if (!anchor) return "";
  settle({ component: String(anchor.component) });
  return String(anchor.component);
}
