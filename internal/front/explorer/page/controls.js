// The choice of kind, Δ and scope, and the search for a node.

import { byId, find, html, ifChanged, setTexts } from "./dom.js";
import { go, state } from "./state.js";

/** @import { Store } from "./store.js" */
/** @import { Candidate } from "./types.js" */

const radios = [...document.querySelectorAll("input")].filter((input) => input.type === "radio");
for (const radio of radios) radio.addEventListener("change", () => go({ [radio.name]: radio.value }));

const delta = find("#delta", HTMLInputElement);
delta.addEventListener("change", () => go({ delta: delta.value.trim() || state.delta }));

const node = find("#node", HTMLInputElement);
node.addEventListener("change", () => go({ node: node.value }));
node.addEventListener("input", () => node.value === "" && go({ node: "" }));

/** @type {Record<string, string>} */
const HINTS = {
  core: "At both ends of each edge lie at least k edges within Δ.",
  truss: "Each edge is in at least k triangles that close within Δ.",
  interval: "As if no edge existed outside the interval.",
  whole: "The numbers of the whole history, for the interval’s edges.",
};

/** @param {Store} store */
export function showControls(store) {
  setTexts({ "kind-hint": HINTS[state.kind] ?? "", "scope-hint": HINTS[state.scope] ?? "" });
  for (const radio of radios) radio.checked = radio.value === (radio.name === "kind" ? state.kind : state.scope);
  node.value = state.node;
  showDeltas(store);
}

/** @param {Store} store */
export function showDeltas(store) {
  const archive = store.archive(state);
  drawChips(store, store.candidates, state.kind);
  const chosen = archive ? store.clock.delta(archive.delta) : store.clock.delta(state.delta);
  const chips = [...byId("deltas").querySelectorAll("button")];
  for (const chip of chips) chip.ariaPressed = String(chip.value === chosen);
  delta.value = chips.some((chip) => chip.value === chosen) ? "" : state.delta;
}

const drawChips = ifChanged(
  /** @type {(store: Store, candidates: Candidate[], kind: string) => void} */
  ({ info, clock }, candidates, kind) => {
    /** @type {Map<string, string>} the name, if any, of each Δ */
    const names = new Map(candidates.map((candidate) => [candidate.delta, `p${candidate.percentile}`]));
    for (const archive of info.archives) names.set(archive.delta, archive.name ?? names.get(archive.delta) ?? "");
    const sorted = [...names].sort(([a], [b]) => (b === "inf" || (a !== "inf" && clock.read(a) < clock.read(b)) ? -1 : 1));
    byId("deltas").replaceChildren(...sorted.map(([number, name]) => {
      const value = clock.delta(number);
      const isArchived = info.archives.some((archive) => archive.kind === kind && archive.delta === number);
      const chip = html("button", { class: isArchived ? "chip" : "chip unarchived", value }, value, name && html("small", {}, name));
      chip.title = isArchived ? "Archived" : "Not archived";
      chip.addEventListener("click", () => go({ delta: value }));
      return chip;
    }));
  },
);

/**
 * Offers ids to whoever starts a search.
 * @param {() => Promise<{node: string}[]>} load
 */
export function suggestNodes(load) {
  node.addEventListener("focus", async () => {
    byId("node-list").replaceChildren(...(await load()).map((row) => html("option", { value: row.node })));
  });
}
