// Draws a component's edges over time. Each node has a row, and each edge is an upright line between two rows.

import { find, setTexts, svg } from "./dom.js";
import { Strokes } from "./palette.js";

/** @import { Clock } from "./clock.js" */
/** @import { Palette } from "./palette.js" */
/** @import { Edge } from "./types.js" */

const root = find("#strip", SVGSVGElement);

/**
 * @param {Clock} clock
 * @param {Edge[]} edges in time order, and at least one
 * @param {string[]} ids of their nodes, from the top row down
 * @param {Palette} palette
 * @returns {(id: string | undefined) => void} a way to bring out the edges of one node
 */
export function drawStrip(clock, edges, ids, palette) {
  const [WIDTH, HEIGHT] = [1000, 200];
  const [start, end] = [edges[0], edges[edges.length - 1]].map((edge) => clock.read(edge.time));
  const rows = new Map(ids.map((id, row) => [id, Math.round((HEIGHT * row) / (ids.length - 1))]));

  /** @param {Edge[]} some */
  function draw(some) {
    const [links, tips] = [new Strokes(), new Strokes()];
    for (const { source, target, time, k } of some) {
      const x = end > start ? Math.round((WIDTH * Number(clock.read(time) - start)) / Number(end - start)) : WIDTH / 2;
      links.add(palette.of(k), `M${x} ${rows.get(source)}V${rows.get(target)}`);
      tips.add(palette.of(k), `M${x} ${rows.get(source)}h0M${x} ${rows.get(target)}h0`);
    }
    const group = svg("g", {}, svg("g", { class: "links" }, ...links.paths()), svg("g", { class: "tips" }, ...tips.paths()));
    group.style.setProperty("--ink-share", String(Math.min(0.7, Math.max(0.1, 4 / Math.sqrt(some.length)))));
    return group;
  }

  const all = draw(edges);
  root.setAttribute("viewBox", `-12 -16 ${WIDTH + 24} ${HEIGHT + 32}`);
  root.replaceChildren(all);
  setTexts({ "strip-start": clock.human(start), "strip-end": clock.human(end) });
  return (id) => {
    const own = edges.filter(({ source, target }) => source === id || target === id);
    all.nextSibling?.remove();
    root.classList.toggle("pointing", own.length > 0);
    if (own.length > 0) root.append(draw(own));
  };
}
