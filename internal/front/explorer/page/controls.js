// The choice of kind, Δ and scope, and of the columns that colour and name things.

import { byId, capitalized, find, html, ifChanged, setTexts } from "./dom.js";
import { go, state } from "./state.js";

/** @import { Store } from "./store.js" */
/** @import { Candidate } from "./types.js" */

/** @type {Record<string, string>} */
const SCOPES = {
  interval: "As if no other edge existed.",
  whole: "With the numbers of the whole store.",
};

const delta = find("#delta", HTMLInputElement);
const by = find("#by", HTMLSelectElement);
const names = find("#names", HTMLSelectElement);

delta.addEventListener("change", () => go({ delta: delta.value.trim() || state.delta }));
by.addEventListener("change", () => go({ by: by.value }));
names.addEventListener("change", () => go({ names: names.value }));
for (const id of ["kinds", "scopes"]) {
  byId(id).addEventListener("change", ({ target }) => {
    if (target instanceof HTMLInputElement) go({ [target.name]: target.value });
  });
}
byId("unfold").addEventListener("click", () => {
  const isOpen = byId("controls").classList.toggle("unfolded");
  byId("unfold").ariaExpanded = String(isOpen);
});

/** @param {Store} store */
export function showControls(store) {
  listChoices(store);
  setTexts({ "kind-hint": `k is the least ${store.kind(state).weight} of an edge.`, "scope-hint": SCOPES[state.scope] ?? "" });
  for (const radio of byId("kinds").querySelectorAll("input")) radio.checked = radio.value === state.kind;
  for (const radio of byId("scopes").querySelectorAll("input")) radio.checked = radio.value === state.scope;
  by.value = state.by;
  names.value = state.names;
  showDeltas(store);
}

const listChoices = ifChanged((/** @type {Store} */ { kinds, columns, facts }) => {
  byId("kinds").replaceChildren(...kinds.map(({ kind }) => {
    return html("label", {}, html("input", { type: "radio", name: "kind", value: kind }), html("span", {}, capitalized(kind)));
  }));
  by.replaceChildren(new Option("k", ""), ...columns.map((column) => new Option(column, column)));
  names.replaceChildren(new Option("id", ""), ...facts.map((fact) => new Option(fact, fact)));
  byId("by-choice").hidden = columns.length === 0;
  byId("names-choice").hidden = facts.length === 0;
});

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
    const labels = new Map(candidates.map((candidate) => [candidate.delta, `p${candidate.percentile}`]));
    for (const archive of info.archives) labels.set(archive.delta, archive.name ?? labels.get(archive.delta) ?? "");
    const sorted = [...labels].sort(([a], [b]) => (b === "inf" || (a !== "inf" && clock.read(a) < clock.read(b)) ? -1 : 1));
    byId("deltas").replaceChildren(...sorted.map(([number, name]) => {
      const value = clock.delta(number);
      const isArchived = info.archives.some((archive) => archive.kind === kind && archive.delta === number);
      const brief = number === "inf" || !name ? value : clock.roughly(clock.read(number));
      const chip = html("button", { class: isArchived ? "chip" : "chip unarchived", value }, brief, name && html("small", {}, name));
      chip.title = `${value}, ${isArchived ? "archived" : "not archived"}`;
      chip.addEventListener("click", () => go({ delta: value }));
      return chip;
    }));
  },
);
