// Draws a component as a network. A line stands for all the edges between two nodes.

import { counted, find, svg } from "./dom.js";
import { go } from "./state.js";

/** @import { Vertex } from "./graph.js" */
/** @import { Palette } from "./palette.js" */

/** @typedef {{v: Vertex, x: number, y: number, radius: number}} Spot */
/** @typedef {{left: number, right: number, y: number}} Box A line of text, or a node. */

const MOST_LABELS = 24;
const LONGEST_LABEL = 30;

const root = find("#network", SVGSVGElement);
let redraw = () => {};
let size = new DOMRectReadOnly();
new ResizeObserver(([{ contentRect }]) => {
  size = contentRect;
  redraw();
}).observe(find(".frame", HTMLElement));

/**
 * @param {Vertex[]} vertices that have places
 * @param {Palette} palette
 * @param {string} sought the id to mark
 * @param {(v: Vertex | undefined) => void} point hears which node the pointer is on
 */
export function drawNetwork(vertices, palette, sought, point) {
  redraw = () => drawNetwork(vertices, palette, sought, point);
  const spots = fit(vertices, size.width, size.height);
  const links = [...new Set(vertices.flatMap((v) => [...v.links.values()]))].sort((a, b) => a.k - b.k);
  const heaviest = links.reduce((most, link) => Math.max(most, link.edges), 4);
  const lines = links.flatMap(({ ends, edges, k }) => {
    const [a, b] = ends.map((v) => spots.get(v));
    if (!a || !b) return [];
    const width = 0.6 + 2.2 * Math.sqrt(edges / heaviest);
    return { ends, element: svg("line", { class: palette.of(k), x1: a.x, y1: a.y, x2: b.x, y2: b.y, "stroke-width": width }) };
  });

  const labels = label([...spots.values()], sought);
  const dots = [...spots.values()].map(({ v, x, y, radius }) => {
    const element = svg(
      "g", { class: `${palette.of(v.k)}${v.id === sought ? " sought" : ""}` },
      svg("title", {}, `${v.id}\n${counted(v.edges, "edge")}; click to find its components`),
      svg("circle", { cx: x, cy: y, r: radius }), labels.get(v) ?? "",
    );
    element.addEventListener("click", () => go({ node: v.id }));
    element.addEventListener("pointerenter", () => highlight(v));
    element.addEventListener("pointerleave", () => highlight(undefined));
    return { v, element };
  });

  /** @param {Vertex | undefined} at */
  function highlight(at) {
    root.classList.toggle("pointing", at !== undefined);
    for (const { ends, element } of lines) element.classList.toggle("near", ends.some((v) => v === at));
    for (const { v, element } of dots) element.classList.toggle("near", at !== undefined && (v === at || at.links.has(v)));
    point(at);
  }

  root.classList.remove("pointing");
  root.style.setProperty("--ink-share", String(Math.min(0.6, Math.max(0.25, 0.75 - 0.06 * (lines.length / vertices.length)))));
  root.replaceChildren(...[...lines, ...dots.toReversed()].map(({ element }) => element));
}

/**
 * Scales the places to fill a box, without stretching them much.
 * @param {Vertex[]} vertices
 * @param {number} width
 * @param {number} height
 * @returns {Map<Vertex, Spot>}
 */
function fit(vertices, width, height) {
  const [across, down] = [vertices.map((v) => v.x), vertices.map((v) => v.y)].map((all) => {
    const [least, most] = [Math.min(...all), Math.max(...all)];
    return { middle: (least + most) / 2, extent: Math.max(most - least, 0.1) };
  });
  const few = vertices.length <= MOST_LABELS;
  const [roomX, roomY] = [Math.max(0, width - (few ? 140 : 40)) / across.extent, Math.max(0, height - 32) / down.extent];
  const [scaleX, scaleY] = [Math.min(roomX, (few ? 1.3 : 2) * roomY, 260), Math.min(roomY, 1.3 * roomX, 260)];
  const mostEdges = Math.max(...vertices.map((v) => v.edges));
  return new Map(vertices.map((v) => [v, {
    v, x: width / 2 + (v.x - across.middle) * scaleX, y: height / 2 + (v.y - down.middle) * scaleY,
    radius: (few ? 4.5 : 2.8) + 4.5 * Math.sqrt(v.edges / mostEdges),
  }]));
}

/**
 * Names the sought node and then the busiest ones, wherever a name has room.
 * @param {Spot[]} spots
 * @param {string} sought
 */
function label(spots, sought) {
  const { width } = size;
  const first = spots.toSorted((a, b) => Number(b.v.id === sought) - Number(a.v.id === sought) || b.v.edges - a.v.edges);
  first.length = Math.min(first.length, first.length > MOST_LABELS ? MOST_LABELS / 2 : MOST_LABELS);
  /** @type {Box[]} */
  const taken = first.map(({ x, y, radius }) => ({ left: x - radius, right: x + radius, y }));
  /** @type {Map<Vertex, SVGElement>} */
  const labels = new Map();
  for (const { v, x, y, radius } of first) {
    const letters = [...v.id];
    const text = letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : v.id;
    const [gap, long] = [radius + 4, 6.3 * text.length];
    const sides = [{ left: x + gap, right: x + gap + long, y }, { left: x - gap - long, right: x - gap, y }];
    const inside = (x < width / 2 ? sides.reverse() : sides).filter((side) => side.left >= 0 && side.right <= width);
    const free = inside.find((side) => !taken.some((box) => box.left < side.right && side.left < box.right && Math.abs(box.y - y) < 11));
    const chosen = free ?? (v.id === sought ? inside[0] : undefined);
    if (!chosen) continue;
    taken.push(chosen);
    const anchor = chosen.left > x ? { x: chosen.left, "text-anchor": "start" } : { x: chosen.right, "text-anchor": "end" };
    labels.set(v, svg("text", { ...anchor, y: y + 3.5 }, text));
  }
  return labels;
}
