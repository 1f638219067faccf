// The page's state, which lives in its URL. The names are those of the command's flags.

import { query } from "./api.js";

const DEFAULTS = {
  kind: "core", delta: "", k: "", shell: "", from: "", to: "", scope: "interval",
  node: "", by: "", sort: "edges", limit: "30", component: "",
};

/** @typedef {typeof DEFAULTS} State */

const NAMES = /** @type {(keyof State)[]} */ (Object.keys(DEFAULTS));
/** The parts that decide what a component's id means. */
const NUMBERING = /** @type {const} */ (["kind", "delta", "k", "shell", "from", "to", "scope"]);

function fromURL() {
  const given = new URLSearchParams(location.search);
  return /** @type {State} */ (Object.fromEntries(NAMES.map((name) => [name, given.get(name) || DEFAULTS[name]])));
}

export let state = fromURL();
let listener = () => {};

/**
 * Returns those parts of the state that differ from the defaults.
 * @param {readonly (keyof State)[]} names
 */
export const pick = (...names) => Object.fromEntries(names.map((name) => [name, state[name] === DEFAULTS[name] ? "" : state[name]]));

/** Returns the parameters that select edges. */
export const selection = () => pick(...NUMBERING);

const url = () => new URL(`?${query(pick(...NAMES))}`, location.href).href;

/** @param {() => void} listen hears of every change */
export function watch(listen) {
  listener = listen;
  addEventListener("popstate", () => {
    state = fromURL();
    listen();
  });
}

/**
 * Changes the state for as long as a drag lasts.
 * @param {Partial<State>} change
 */
export function preview(change) {
  const next = { ...state, ...change };
  /** @type {(names: readonly (keyof State)[]) => boolean} */
  const differs = (names) => names.some((name) => next[name] !== state[name]);
  if (differs([...NUMBERING, "node"])) Object.assign(next, { component: "", limit: DEFAULTS.limit });
  if (!differs(NAMES)) return;
  state = next;
  listener();
}

/**
 * Changes the state, as a step that the back button undoes.
 * @param {Partial<State>} change
 */
export function go(change) {
  preview(change);
  if (url() !== location.href) history.pushState(null, "", url());
}

/**
 * Fills in what the URL left open.
 * @param {Partial<State>} choice
 */
export function settle(choice) {
  state = { ...state, ...choice };
  history.replaceState(null, "", url());
}
