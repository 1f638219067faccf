// The table of components.

import { byId, count, find, html, ifChanged, setNote, setTexts } from "./dom.js";
import { Mix } from "./mix.js";
import { go, state } from "./state.js";

/** @import { Answer } from "./api.js" */
/** @import { Palette } from "./palette.js" */
/** @import { Store } from "./store.js" */
/** @import { Component, Shell } from "./types.js" */

const MOST_ROWS = 2000;

const body = find("#rows", HTMLTableSectionElement);
const by = find("#by", HTMLSelectElement);
const sortable = [...byId("table").querySelectorAll("th")].filter((head) => head.dataset.sort);

for (const head of sortable) head.addEventListener("click", () => go({ sort: head.dataset.sort }));
by.addEventListener("change", () => go({ by: by.value }));
byId("more").addEventListener("click", () => go({ limit: String(Math.min(4 * Number(state.limit), MOST_ROWS)) }));
byId("node-filter").addEventListener("click", () => go({ node: "" }));
byId("innermost").addEventListener("click", () => go({ k: byId("innermost").dataset.k }));
body.addEventListener("click", ({ target }) => open(target instanceof Element ? target.closest("tr") : null));
body.addEventListener("keydown", (event) => {
  const row = document.activeElement?.closest("tr");
  const next = { ArrowUp: row?.previousElementSibling, ArrowDown: row?.nextElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  open(next);
});

/** @param {Element | null} row */
function open(row) {
  const button = row?.querySelector("button");
  if (!button) return;
  button.focus();
  go({ component: button.value });
}

/** @param {Store} store */
export function showTableControls({ info, clock }) {
  for (const head of sortable) {
    head.ariaSort = head.dataset.sort === state.sort ? (state.sort === "start" ? "ascending" : "descending") : null;
  }
  setTexts({ frequency: clock.hasUnit ? "Edges/s" : "Edges/step" });
  setNote("node-filter", state.node && `✕ holding ${state.node}`);
  listColumns(info.columns);
  by.value = state.by;
}

const listColumns = ifChanged((/** @type {string[]} */ columns) => {
  byId("mix-choice").hidden = columns.length === 0;
  by.replaceChildren(new Option("nothing", ""), ...columns.map((column) => new Option(column, column)));
});

/**
 * @param {Store} store
 * @param {Answer<Component[]>} answer with one row more than the limit, if there are that many
 * @param {Palette} palette
 * @param {Shell[]} shells
 * @param {number} total how many components the selection has
 */
export function drawTable(store, answer, palette, shells, total) {
  const limit = Number(state.limit);
  drawRows(store, answer.data, palette, limit);
  const chosen = state.component || body.querySelector("button")?.value;
  const buttons = [...body.querySelectorAll("button")];
  for (const button of buttons) {
    button.closest("tr")?.setAttribute("aria-current", String(button.value === chosen));
    button.tabIndex = -1;
  }
  const stop = buttons.find((button) => button.value === chosen) ?? buttons[0]; // the table is one stop of the Tab key
  stop?.removeAttribute("tabindex");

  const innermost = shells.at(-1)?.k;
  let whyEmpty = state.shell ? "No edge here has exactly this k." : "No edge here reaches this k.";
  if (innermost === undefined) whyEmpty = "The interval has no edges.";
  if (total > 0) whyEmpty = "No component of this selection holds that node.";
  byId("no-rows").hidden = buttons.length > 0;
  byId("innermost").dataset.k = String(innermost);
  setNote("innermost", total > 0 || innermost === undefined ? "" : `Go to k = ${innermost}`);
  byId("rows-cut").hidden = answer.data.length <= limit;
  byId("more").hidden = limit >= MOST_ROWS;
  setTexts({
    "no-rows-text": whyEmpty,
    "rows-cut-text": `These are the first ${count(limit)}${state.node ? "" : ` of ${count(total)}`}; the download has them all.`,
  });
  setNote("mix-note", answer.notes.find((note) => note.includes(" rarer values "))?.replace(/; --top.*/, ".") ?? "");
}

const drawRows = ifChanged(
  /** @type {(store: Store, components: Component[], palette: Palette, limit: number) => void} */
  ({ clock }, components, palette, limit) => {
    const mix = new Mix(components[0]);
    byId("mix").hidden = mix.isEmpty;
    byId("mix-legend").replaceChildren(...mix.legend());
    body.replaceChildren(...components.slice(0, limit).map((c) => html(
      "tr", {},
      html("td", {}, html("button", { value: c.component, "aria-label": `Open component ${c.component}` }, String(c.component))),
      html("td", {}, count(c.edges)),
      html("td", {}, count(c.nodes)),
      html("td", { class: `swatch ${palette.of(c.max_k)}` }, count(c.max_k)),
      html("td", { class: "text", title: `until ${clock.human(clock.read(c.end))}` }, clock.human(clock.read(c.start))),
      html("td", { class: "lasts" }, clock.duration(clock.read(c.end) - clock.read(c.start))),
      html("td", {}, c.frequency?.toPrecision(3) ?? "–"),
      mix.isEmpty ? "" : html("td", { class: "text" }, mix.bar(c)),
    )));
  },
);
