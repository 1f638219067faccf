// Turns temporal edges into a simple graph, and finds places for its nodes.

/** @import { Edge } from "./types.js" */

/**
 * @typedef {{id: string, edges: number, k: number, links: Map<Vertex, Link>, x: number, y: number}} Vertex
 * @typedef {{ends: [Vertex, Vertex], edges: number, k: number}} Link All the edges between two nodes, and their highest number.
 */

/**
 * Returns the nodes of some edges, in order of first edge.
 * @param {Edge[]} edges
 */
export function simplify(edges) {
  /** @type {Map<string, Vertex>} */
  const vertices = new Map();
  /** @type {(id: string) => Vertex} */
  const vertex = (id) => {
    const found = vertices.get(id) ?? { id, edges: 0, k: 0, links: new Map(), x: 0, y: 0 };
    vertices.set(id, found);
    return found;
  };
  for (const { source, target, k } of edges) {
    const [u, v] = [vertex(source), vertex(target)];
    const link = u.links.get(v) ?? { ends: [u, v], edges: 0, k: 0 };
    u.links.set(v, link);
    v.links.set(u, link);
    for (const counter of [u, v, link]) {
      counter.edges++;
      counter.k = Math.max(counter.k, k);
    }
  }
  return vertices;
}

/**
 * Returns a connected part of at most so many nodes, grown from one by adding the busiest neighbour each time.
 * @param {Vertex} first
 * @param {number} most
 */
export function busiestPart(first, most) {
  /** @type {Set<Vertex>} */
  const part = new Set();
  const border = new Set([first]);
  while (border.size > 0 && part.size < most) {
    const next = busiest(border);
    border.delete(next);
    part.add(next);
    for (const neighbour of next.links.keys()) if (!part.has(neighbour)) border.add(neighbour);
  }
  return [...part];
}

/** @param {Iterable<Vertex>} vertices at least one */
export const busiest = (vertices) => [...vertices].reduce((best, v) => (v.edges > best.edges ? v : best));

/**
 * Places the nodes of a connected graph so that their distances resemble those along its links, with the widest
 * direction across. This is stress majorization, one node at a time, from a fixed start.
 * @param {Vertex[]} vertices
 */
export function layOut(vertices) {
  const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
  const n = vertices.length;
  const rounds = Math.min(100, 6000 / n);
  const hops = distances(vertices);
  const xs = Float64Array.from(vertices, (_, i) => Math.sqrt(i + 0.5) * Math.cos(i * GOLDEN_ANGLE));
  const ys = Float64Array.from(vertices, (_, i) => Math.sqrt(i + 0.5) * Math.sin(i * GOLDEN_ANGLE));
  for (let round = 0; round < rounds; round++) {
    for (let i = 0; i < n; i++) {
      let x = 0, y = 0, weights = 0;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        const dx = xs[i] - xs[j], dy = ys[i] - ys[j], wanted = hops[i][j];
        const weight = 1 / (wanted * wanted), stretch = wanted / (Math.sqrt(dx * dx + dy * dy) || 1);
        x += weight * (xs[j] + stretch * dx);
        y += weight * (ys[j] + stretch * dy);
        weights += weight;
      }
      xs[i] = x / weights;
      ys[i] = y / weights;
    }
  }
  const angle = widestDirection(xs, ys);
  vertices.forEach((v, i) => {
    v.x = xs[i] * Math.cos(angle) + ys[i] * Math.sin(angle);
    v.y = ys[i] * Math.cos(angle) - xs[i] * Math.sin(angle);
  });
}

/**
 * Counts the links on the shortest path between each two nodes.
 * @param {Vertex[]} vertices
 */
function distances(vertices) {
  const index = new Map(vertices.map((v, i) => [v, i]));
  const neighbours = vertices.map((v) => [...v.links.keys()].flatMap((u) => index.get(u) ?? []));
  return vertices.map((_, source) => {
    const hops = new Int32Array(vertices.length).fill(-1);
    const queue = [source];
    hops[source] = 0;
    for (const i of queue) {
      for (const j of neighbours[i]) {
        if (hops[j] >= 0) continue;
        hops[j] = hops[i] + 1;
        queue.push(j);
      }
    }
    return hops;
  });
}

/**
 * @param {Float64Array} xs
 * @param {Float64Array} ys
 */
function widestDirection(xs, ys) {
  /** @type {(values: Float64Array) => number} */
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  /** @type {(a: Float64Array, b: Float64Array) => number} */
  const covariance = (a, b) => mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);
  return Math.atan2(2 * covariance(xs, ys), covariance(xs, xs) - covariance(ys, ys)) / 2;
}
