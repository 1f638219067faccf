// The page's state, which lives in its URL. The names are those of the command's flags, but for view and full.

import { query } from "./api.js";

/** @import { Params } from "./types.js" */

const DEFAULTS = {
  kind: "core", delta: "", k: "", shell: "", from: "", to: "", scope: "interval",
  where: /** @type {string[]} */ ([]), without: /** @type {string[]} */ ([]),
  node: "", "min-nodes": "", by: "", names: "", sort: "edges", reverse: "", limit: "30", component: "",
  view: "time", full: "",
};

/** @typedef {typeof DEFAULTS} State */

const NAMES = /** @type {(keyof State)[]} */ (Object.keys(DEFAULTS));
/** The parts that decide what number an edge has. */
const NETWORK = /** @type {const} */ (["kind", "delta", "from", "to", "scope", "where", "without"]);
/** The parts that pick edges by their numbers. */
const LEVEL = /** @type {const} */ (["k", "shell"]);

function fromURL() {
  const given = new URLSearchParams(location.search);
  /** @param {keyof State} name */
  const read = (name) => (Array.isArray(DEFAULTS[name]) ? given.getAll(name) : given.get(name) || DEFAULTS[name]);
  return /** @type {State} */ (Object.fromEntries(NAMES.map((name) => [name, read(name)])));
}

export let state = fromURL();
/** @type {Params | undefined} the selection and the component that were open before k changed */
export let followed;
let listener = () => {};
let isDragging = false;

/**
 * Returns those parts of the state that differ from the defaults.
 * @param {readonly (keyof State)[]} names
 */
export const pick = (...names) => Object.fromEntries(names.map((name) => [name, state[name] === DEFAULTS[name] ? "" : state[name]]));

/** Returns the parameters that give each edge its number. */
export const network = () => pick(...NETWORK);

/** Returns the parameters that select edges, and so decide what a component's id means. */
export const selection = () => pick("kind", "delta", ...LEVEL, ...NETWORK);

export const isFiltered = () => state.where.length + state.without.length > 0;

const url = () => new URL(`?${query(pick(...NAMES))}`, location.href).href;

/** @param {() => void} listen hears of every change */
export function watch(listen) {
  listener = listen;
  addEventListener("popstate", () => {
    state = fromURL();
    followed = undefined;
    listen();
  });
}

/**
 * Changes the state, and tells whether that made a difference. A change of the selection closes the open component,
 * since its id would mean another.
 * @param {Partial<State>} change
 */
function apply(change) {
  const next = { ...state, ...change };
  /** @type {(names: readonly (keyof State)[]) => boolean} */
  const differs = (names) => names.some((name) => JSON.stringify(next[name]) !== JSON.stringify(state[name]));
  if (!differs(NAMES)) return false;

  if (change.component !== undefined || differs([...NETWORK, "node"])) {
    followed = undefined;
  } else if (differs(LEVEL) && state.component) {
    followed ??= { ...selection(), component: state.component };
  }
  if (differs([...NETWORK, ...LEVEL, "node"])) {
    next.component = change.component ?? "";
    next.limit = DEFAULTS.limit;
  }
  state = next;
  return true;
}

/**
 * Changes the state for as long as a drag lasts.
 * @param {Partial<State>} change
 */
export function preview(change) {
  isDragging = true;
  if (apply(change)) listener();
}

/**
 * Changes the state, as a step that the back button undoes.
 * @param {Partial<State>} change
 */
export function go(change) {
  isDragging = false;
  const hasChanged = apply(change);
  if (url() !== location.href) history.pushState(null, "", url());
  if (hasChanged) listener();
}

/**
 * Fills in what the URL left open.
 * @param {Partial<State>} choice
 */
export function settle(choice) {
  state = { ...state, ...choice };
  if (!isDragging) history.replaceState(null, "", url());
}
