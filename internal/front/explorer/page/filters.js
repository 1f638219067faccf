// The controls that narrow the network: conditions on columns, and nodes to leave out.

import { button, byId, find, ifChanged } from "./dom.js";
import { go, state } from "./state.js";

/** @import { Store } from "./store.js" */

const [column, operator] = ["#where-column", "#where-operator"].map((id) => find(id, HTMLSelectElement));
const [value, unwanted] = ["#where-value", "#without"].map((id) => find(id, HTMLInputElement));

byId("where").addEventListener("submit", (event) => {
  event.preventDefault();
  const condition = `${column.value}${operator.value}${value.value.trim()}`;
  value.value = "";
  go({ where: [...new Set([...state.where, condition])] });
});

unwanted.addEventListener("change", () => {
  const id = unwanted.value;
  unwanted.value = "";
  if (id) leaveOut(id);
});

/** @param {string} id of a node */
export function leaveOut(id) {
  go({ without: [...new Set([...state.without, id])], node: state.node === id ? "" : state.node });
}

/** @param {Store} store */
export function showFilters(store) {
  listColumns(store.columns);
  drawChips(state.where, state.without);
}

const listColumns = ifChanged((/** @type {string[]} */ columns) => {
  byId("where").hidden = columns.length === 0;
  column.replaceChildren(...columns.map((name) => new Option(name, name)));
});

const drawChips = ifChanged((/** @type {string[]} */ where, /** @type {string[]} */ without) => {
  const look = { class: "chip chosen", title: "Remove" };
  byId("filters").replaceChildren(
    ...where.map((condition) => button(`✕ ${condition}`, () => go({ where: where.filter((other) => other !== condition) }), look)),
    ...without.map((id) => button(`✕ without ${id}`, () => go({ without: without.filter((other) => other !== id) }), look)),
  );
});
