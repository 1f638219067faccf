// Draws a component over time, with a named row for each node. An edge is an upright line, with a dot at its source.
// Where the edges are too many to fetch, each node has a bar from its first edge to its last.

import { byId, find, html, setTexts, svg } from "./dom.js";
import { Strokes } from "./palette.js";

/** @import { Clock } from "./clock.js" */
/** @import { Graph } from "./graph.js" */
/** @import { Edge, Interval } from "./types.js" */

const WIDTH = 1000;

const root = find("#strip", SVGSVGElement);

/**
 * @param {Clock} clock
 * @param {Graph} graph
 * @param {Edge[] | undefined} edges all of the component's
 * @param {Interval} interval the times of its first edge and its last
 * @param {(id: string) => void} choose hears of a click on a name
 * @returns {(id: string | undefined) => void} a way to bring out one node
 */
export function drawStrip(clock, graph, edges, { from, to }, choose) {
  const vertices = [...graph.vertices.values()];
  vertices.sort((a, b) => (graph.colours ? a.colour.localeCompare(b.colour) : 0) || Number(a.start - b.start));
  const rows = new Map(vertices.map((v, row) => [v.id, row + 0.5]));
  const drawable = edges?.filter(({ source, target }) => rows.has(source) && rows.has(target));
  /** @param {bigint} t */
  const xOf = (t) => (to > from ? Math.round((WIDTH * Number(t - from)) / Number(to - from)) : WIDTH / 2);

  /** @param {Edge[]} some */
  function drawEdges(some) {
    const [lines, tips] = [new Strokes(), new Strokes()];
    for (const edge of some) {
      const start = `M${xOf(clock.read(edge.time))} ${rows.get(edge.source)}`;
      const colour = graph.colourOf(edge);
      lines.add(colour, `${start}V${rows.get(edge.target)}`);
      tips.add(colour, `${start}h0`);
    }
    const group = svg("g", {}, svg("g", { class: "links" }, ...lines.paths()), svg("g", { class: "tips" }, ...tips.paths()));
    group.style.setProperty("--ink-share", String(Math.min(0.7, Math.max(0.1, 4 / Math.sqrt(some.length)))));
    return group;
  }

  function drawBars() {
    const bars = new Strokes();
    for (const { id, colour, start, end } of vertices) bars.add(colour, `M${xOf(start)} ${rows.get(id)}H${xOf(end)}`);
    return svg("g", { class: "bars" }, ...bars.paths());
  }

  const names = new Map(vertices.map(({ id, name }) => {
    const element = html("li", { title: name }, name);
    element.addEventListener("click", () => choose(id));
    return [id, element];
  }));
  const all = drawable ? drawEdges(drawable) : drawBars();
  byId("strip-names").replaceChildren(...names.values());
  root.setAttribute("viewBox", `-12 0 ${WIDTH + 24} ${vertices.length}`);
  root.replaceChildren(all);
  setTexts({ "strip-start": clock.human(from), "strip-end": clock.human(to) });

  return (id) => {
    const own = drawable?.filter(({ source, target }) => source === id || target === id) ?? [];
    byId("strip-names").querySelector(".near")?.classList.remove("near");
    names.get(id ?? "")?.classList.add("near");
    all.nextSibling?.remove();
    root.classList.toggle("pointing", own.length > 0);
    if (own.length > 0) root.append(drawEdges(own));
  };
}
