// The slider for k over the sizes of the shells, and the figures of the selection.

import { count, counted, find, plural, setTexts } from "./dom.js";
import { Strokes } from "./palette.js";
import { go, preview, state } from "./state.js";

/** @import { Palette } from "./palette.js" */
/** @import { Shell } from "./types.js" */

const [field, slider, exactly] = ["#k", "#k-slider", "#shell"].map((id) => find(id, HTMLInputElement));
const bars = find("#shell-bars", SVGSVGElement);

/** @type {Shell[]} the slider's stops */
let stops = [];

const slid = () => ({ k: String(stops[slider.valueAsNumber]?.k ?? state.k) });
slider.addEventListener("input", () => preview(slid()));
slider.addEventListener("change", () => go(slid()));
field.addEventListener("change", () => go({ k: field.value.trim() || "0" }));
exactly.addEventListener("change", () => go({ shell: exactly.checked ? "true" : "" }));

/** @param {Shell[]} shells */
const chosenK = (shells) => (state.k === "max" ? (shells.at(-1)?.k ?? 0) : Number(state.k));

/**
 * Returns a test of whether the edges of some number are selected.
 * @param {Shell[]} shells
 * @returns {(k: number) => boolean}
 */
export function selector(shells) {
  const chosen = chosenK(shells);
  return state.shell ? (k) => k === chosen : (k) => k >= chosen;
}

export function showK() {
  field.value = state.k;
  exactly.checked = state.shell !== "";
  setTexts({ "figures-title": `The (${state.k || "k"}, ${state.delta || "Δ"})-${state.kind}${state.shell ? "’s shell" : ""}` });
}

/**
 * @param {Shell[]} shells
 * @param {Palette} palette
 */
export function drawShells(shells, palette) {
  const isSelected = selector(shells);
  const tallest = shells.reduce((most, shell) => Math.max(most, shell.shell_edges), 1);
  const strokes = new Strokes();
  const width = shells.length > 80 ? 1 : 0.8;
  shells.forEach(({ k, shell_edges: edges }, i) => {
    const height = Math.log1p(edges) / Math.log1p(tallest);
    strokes.add(`${palette.of(k)}${isSelected(k) ? "" : " left-out"}`, `M${i + (1 - width) / 2} 1h${width}v${-height}h${-width}z`);
  });
  bars.setAttribute("viewBox", `0 0 ${Math.max(1, shells.length)} 1`);
  bars.replaceChildren(...strokes.paths());

  stops = shells;
  const at = shells.findIndex(({ k }) => k >= chosenK(shells));
  slider.max = String(Math.max(0, shells.length - 1));
  slider.value = at < 0 ? slider.max : String(at);
  slider.ariaValueText = state.k;
  slider.disabled = shells.length === 0;
  // The middle of the thumb, which is 18px wide, runs from the middle of the first bar to that of the last.
  const inset = `(${50 / Math.max(1, shells.length)}% - 9px)`;
  Object.assign(slider.style, { marginLeft: `calc${inset}`, width: `calc(100% - 2 * ${inset})` });
  setTexts({ "k-least": String(shells[0]?.k ?? ""), "k-most": String(shells.at(-1)?.k ?? "") });
}

/**
 * @param {Shell | undefined} selected
 * @param {number} all the edges of the interval
 */
export function showFigures(selected, all) {
  const { edges = 0, nodes = 0, components = 0 } = selected ?? {};
  const share = ((100 * edges) / all).toLocaleString("en", { maximumSignificantDigits: edges * 100 > all * 99 ? 6 : 2 });
  for (const [thing, n] of Object.entries({ edge: edges, node: nodes, component: components })) {
    setTexts({ [`${thing}-count`]: count(n), [`${thing}-word`]: plural(n, thing) });
  }
  setTexts({ share: all > 0 ? `${share}% of the interval’s ${counted(all, "edge")}` : "The interval has no edges." });
}
