// Finds places for the nodes of a graph, so that their distances resemble those along its arrows.

/** @import { Vertex } from "./graph.js" */

/** The wanted length of an arrow between nodes of one colour, and of two. The difference sets the colours apart. */
const [SHORT, LONG] = [2, 3];
/** About so many pairs of nodes are looked at in all, unless that leaves too few rounds. */
const EFFORT = 600_000;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [12, 100];
/** In a larger graph, nodes are drawn so small that they need not be parted. */
const MOST_PARTED = 150;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/**
 * Sets x and y, with the widest direction across. This is stress majorization, one node at a time, from a fixed start.
 * @param {Vertex[]} vertices at least two
 */
export function layOut(vertices) {
  const wanted = distances(vertices);
  const [xs, ys] = firstPlaces(wanted);
  const rounds = Math.min(MOST_ROUNDS, Math.max(FEWEST_ROUNDS, EFFORT / vertices.length ** 2));
  for (let round = 0; round < rounds; round++) {
    for (let i = 0; i < vertices.length; i++) move(i, xs, ys, wanted[i]);
  }
  if (vertices.length <= MOST_PARTED) part(xs, ys);
  const angle = widestDirection(xs, ys);
  vertices.forEach((v, i) => {
    v.x = (xs[i] * Math.cos(angle) + ys[i] * Math.sin(angle)) / SHORT;
    v.y = (ys[i] * Math.cos(angle) - xs[i] * Math.sin(angle)) / SHORT;
  });
}

/**
 * Moves one node to the mean of the places where the others would have it. Near ones count for more.
 * @param {number} i
 * @param {Float64Array} xs
 * @param {Float64Array} ys
 * @param {Uint16Array} wanted its distance from each node
 */
function move(i, xs, ys, wanted) {
  let x = 0, y = 0, weights = 0;
  for (let j = 0; j < xs.length; j++) {
    if (j === i) continue;
    const dx = xs[i] - xs[j];
    const dy = ys[i] - ys[j];
    const weight = 1 / (wanted[j] * wanted[j]);
    const stretch = wanted[j] / (Math.sqrt(dx * dx + dy * dy) || 1);
    x += weight * (xs[j] + stretch * dx);
    y += weight * (ys[j] + stretch * dy);
    weights += weight;
  }
  xs[i] = x / weights;
  ys[i] = y / weights;
}

/**
 * Pushes apart the nodes that would hide each other, as those do that have the same neighbours.
 * @param {Float64Array} xs
 * @param {Float64Array} ys
 */
function part(xs, ys) {
  const ROUNDS = 10;
  const extent = Math.max(Math.max(...xs) - Math.min(...xs), Math.max(...ys) - Math.min(...ys));
  const least = Math.min(SHORT / 2, (0.5 * extent) / Math.sqrt(xs.length));
  for (let round = 0; round < ROUNDS; round++) {
    for (let i = 0; i < xs.length; i++) {
      for (let j = 0; j < i; j++) {
        const dx = xs[i] - xs[j];
        const dy = ys[i] - ys[j];
        const distance = Math.sqrt(dx * dx + dy * dy);
        if (distance >= least || distance === 0) continue;
        const push = (least - distance) / distance / 2;
        xs[i] += push * dx;
        ys[i] += push * dy;
        xs[j] -= push * dx;
        ys[j] -= push * dy;
      }
    }
  }
}

/**
 * Returns a rough layout, by the distances from four nodes that lie far apart. A small spiral parts the nodes that tie.
 * @param {Uint16Array[]} wanted
 */
function firstPlaces(wanted) {
  const nearest = wanted[0].slice(); // each node's distance from the nearest one that was picked
  const [west, east, north, south] = [0, 1, 2, 3].map(() => {
    const farthest = wanted[nearest.indexOf(Math.max(...nearest))];
    farthest.forEach((distance, i) => {
      nearest[i] = Math.min(nearest[i], distance);
    });
    return farthest;
  });
  /** @param {number} i */
  const radius = (i) => SHORT * Math.sqrt((i + 0.5) / wanted.length);
  return [
    Float64Array.from(wanted, (_, i) => (west[i] - east[i]) / 2 + radius(i) * Math.cos(i * GOLDEN_ANGLE)),
    Float64Array.from(wanted, (_, i) => (north[i] - south[i]) / 2 + radius(i) * Math.sin(i * GOLDEN_ANGLE)),
  ];
}

/**
 * Returns the length of the shortest path between each two nodes. Those that no path joins lie a little beyond all others.
 * @param {Vertex[]} vertices
 */
function distances(vertices) {
  const UNREACHED = 0xffff;
  const index = new Map(vertices.map((v, i) => [v, i]));
  const neighbours = vertices.map((v) => [...new Set(v.arrows.map(({ from, to }) => index.get(from === v ? to : from) ?? 0))]);
  const lengths = vertices.map((v, i) => neighbours[i].map((j) => (vertices[j].colour === v.colour ? SHORT : LONG)));
  let longest = 0;
  const all = vertices.map((_, source) => {
    const found = new Uint16Array(vertices.length).fill(UNREACHED);
    const queue = [source];
    found[source] = 0;
    for (const i of queue) {
      for (let n = 0; n < neighbours[i].length; n++) {
        const j = neighbours[i][n];
        if (found[i] + lengths[i][n] >= found[j]) continue;
        found[j] = found[i] + lengths[i][n];
        queue.push(j);
      }
    }
    for (const i of queue) longest = Math.max(longest, found[i]);
    return found;
  });
  return all.map((found) => (found.includes(UNREACHED) ? found.map((distance) => Math.min(distance, longest + SHORT)) : found));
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
