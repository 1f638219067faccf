// The open component: its network, and below it its members, its edges or their times.

import { address } from "./api.js";
import { splitParams } from "./colours.js";
import { byId, count, counted, html, ifChanged, isNarrow, setTexts, shortened } from "./dom.js";
import { Graph } from "./graph.js";
import { Facts, drawEdges, drawMembers, markMember } from "./members.js";
import { drawNetwork } from "./network.js";
import { layOut } from "./places.js";
import { go, selection, state } from "./state.js";
import { drawStrip, scrollStripTo } from "./strip.js";
import { pinComponent } from "./timeline.js";

/** @import { Round } from "./api.js" */
/** @import { Colours } from "./colours.js" */
/** @import { Vertex } from "./graph.js" */
/** @import { Palette } from "./palette.js" */
/** @import { Store } from "./store.js" */
/** @import { Component, Edge, Link, Member } from "./types.js" */

/**
 * @typedef {object} Parts What the server says of a component. A part that the view does not need is left out.
 * @property {Component} row
 * @property {Edge[]} [edges] its first ones
 * @property {Link[]} [links] its heaviest pairs, if it has too many edges to fetch
 * @property {Member[]} [members]
 * @property {boolean} isSketch whether only its heaviest pairs are to be drawn
 */

const MOST_EDGES = 2000;
const MOST_LINKS = 30_000;
const MOST_MEMBERS = 20_000;
const MOST_NODES = 3000;
/** A component that the user has not opened starts as a sketch of so many nodes, which keeps steps through time quick. */
const SKETCH_NODES = 60;
const SKETCH_LINKS = 300;
/** One with up to so many nodes is drawn whole once the page rests. A larger one would hold up the page, and waits for a click. */
const QUICK_NODES = 500;

/** The id of the component on show. */
let shownId = "";
/** The address of the component on show, if it is more than a sketch. It does not turn into one again. */
let shownWhole = "";
/** @type {Graph | undefined} */
let graph;
/** @type {(id: string | undefined) => void} brings out a node in the strip */
let bringOut = () => {};

const tabs = [...byId("views").querySelectorAll("button")];
for (const tab of tabs) tab.addEventListener("click", () => go({ view: tab.value }));
byId("fill").addEventListener("click", () => go({ full: state.full ? "" : "true" }));
byId("draw-all").addEventListener("click", () => go({ component: shownId }));
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && state.full) go({ full: "" });
});

/** Scrolls to the component, in a window that cannot show all panels at once. */
export function revealComponent() {
  if (isNarrow()) byId("component").scrollIntoView();
}

/** @param {string} node one of the component's, which stays open */
const chooseNode = (node) => go({ node: node === state.node ? "" : node, component: shownId });

export function showComponentControls() {
  for (const tab of tabs) {
    tab.ariaPressed = String(tab.value === state.view);
    byId(`${tab.value}-view`).hidden = tab.value !== state.view;
  }
  document.body.classList.toggle("full", state.full !== "");
  byId("fill").ariaPressed = String(state.full !== "");
}

/**
 * @param {Round} asking
 * @param {string} id
 * @param {Component[]} listed the rows of the table
 * @param {boolean} hasRested whether the page has stood still for a moment
 * @returns {Promise<Parts>}
 */
export async function loadComponent(asking, id, listed, hasRested) {
  const question = { ...selection(), component: id };
  /** @type {Component} */
  const row = listed.find(({ component }) => String(component) === id) ?? (await asking.rows("components", question))[0];
  const isSmall = row.edges <= MOST_EDGES;
  const isWanted = state.component !== "" || shownWhole === addressOf(id);
  const isSketch = !isWanted && row.nodes > (hasRested ? QUICK_NODES : SKETCH_NODES);
  const needsMembers = state.view === "members" || state.names !== "" || state.by.startsWith("node.");
  const [edges, links, members] = await asking.all(
    isSmall || state.view === "edges" ? asking.rows("edges", { ...question, limit: MOST_EDGES }) : undefined,
    isSmall ? undefined : asking.rows("links", { ...question, ...splitParams(), limit: isSketch ? SKETCH_LINKS : MOST_LINKS }),
    needsMembers ? asking.rows("nodes", { ...question, roles: "true", limit: MOST_MEMBERS }) : undefined,
  );
  return { row, edges, links, members, isSketch };
}

/** @param {string} id of a component of the selection */
const addressOf = (id) => address("components", { ...selection(), component: id });

/** Whether a sketch is on show that is to be drawn whole once the page rests. */
export const isUnfinished = () => byId("drawing").ariaBusy === "true";

/**
 * @param {Store} store
 * @param {Parts & {palette: Palette, colours: Colours | undefined} | undefined} parts
 */
export function drawComponent(store, parts) {
  byId("no-component").hidden = parts !== undefined;
  byId("drawing").hidden = parts === undefined;
  byId("drawing").ariaBusy = String(parts !== undefined && parts.isSketch && parts.row.nodes <= QUICK_NODES);
  if (!parts) {
    setTexts({ "component-title": "Component", "component-facts": "" });
    pinComponent(undefined);
    return;
  }
  const { clock } = store;
  const { row, edges, links, members, isSketch, palette, colours } = parts;
  const interval = { from: clock.read(row.start), to: clock.read(row.end) };
  shownId = String(row.component);
  shownWhole = isSketch ? "" : addressOf(shownId);
  pinComponent(interval);
  const lasts = clock.hasUnit ? clock.roughly(interval.to - interval.from) : clock.spoken(interval.to - interval.from);
  setTexts({
    "component-title": `Component ${row.component}`,
    "component-facts": `${counted(row.edges, "edge")} among ${counted(row.nodes, "node")} in ${lasts}`,
  });

  const allEdges = links ? undefined : edges;
  const withFacts = state.names || state.by.startsWith("node.") ? members : undefined;
  makeGraph(store, allEdges, links, withFacts, isSketch ? SKETCH_NODES : MOST_NODES, palette, colours, state.by, state.names);
  if (!graph) return;
  showCut(row, graph, isSketch);
  if (state.view === "time") showStrip(store, graph, allEdges, row.start, row.end);
  if (state.view === "members") drawMembers(store, graph, members ?? [], row.nodes, chooseNode);
  if (state.view === "edges") drawEdges(store, graph, edges ?? [], row.edges);
  revealNode(graph, state.view, state.node);
  drawNetwork(graph, state.node, point, chooseNode);
  point(undefined);
}

const makeGraph = ifChanged(
  /**
   * @type {(store: Store, edges: Edge[] | undefined, links: Link[] | undefined, members: Member[] | undefined, mostNodes: number,
   *   palette: Palette, colours: Colours | undefined, by: string, names: string) => void}
   */
  (store, edges, links, members, mostNodes, palette, colours, by, names) => {
    graph = new Graph(store.clock, new Facts(members ?? [], names), palette, colours, by);
    graph.addLinks(links ?? graph.linksOf(edges ?? []), mostNodes);
    layOut([...graph.vertices.values()]);
    const legend = graph.legend();
    if (graph.hasSilentNodes()) legend.push(html("li", { class: "swatch silent" }, "only receives"));
    if (colours && !graph.fact) legend.push(html("li", { class: "remark" }, `nodes by the ${by} that they sent most`));
    byId("network-legend").replaceChildren(...legend);
  },
);

const showStrip = ifChanged(
  /** @type {(store: Store, of: Graph, edges: Edge[] | undefined, start: string, end: string) => void} */
  ({ clock }, of, edges, start, end) => {
    bringOut = drawStrip(clock, of, edges, { from: clock.read(start), to: clock.read(end) }, chooseNode);
  },
);

/** Scrolls to the chosen node's row, once for each drawing and view. */
const revealNode = ifChanged(
  /** @type {(of: Graph, view: string, id: string) => void} */
  (_of, view, id) => {
    if (view === "time") scrollStripTo(id);
    if (view === "members") markMember(id);
  },
);

/**
 * Says what the network leaves out, if anything.
 * @param {Component} row
 * @param {Graph} drawn
 * @param {boolean} isSketch
 */
function showCut(row, drawn, isSketch) {
  const edges = drawn.arrows.reduce((sum, arrow) => sum + arrow.edges, 0);
  byId("drawing-cut").hidden = edges === row.edges;
  byId("draw-all").hidden = !isSketch;
  setTexts({
    "drawing-cut-text": `These are its heaviest pairs, with ${count(drawn.vertices.size)} of ${count(row.nodes)} nodes.`,
    "draw-all": row.nodes > MOST_NODES ? `Draw ${count(MOST_NODES)}` : "Draw all",
  });
}

/** @param {Vertex | undefined} pointed the node under the pointer */
function point(pointed) {
  const v = pointed ?? graph?.vertices.get(state.node);
  if (state.view === "time") bringOut(v?.id);
  setTexts({ hovered: v ? `${shortened(v.name)} · sent ${count(v.sent)}, received ${count(v.edges - v.sent)}` : "" });
}
