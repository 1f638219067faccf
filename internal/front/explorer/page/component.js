// The chosen component.

import { byId, count, counted, ifChanged, setNote, setTexts } from "./dom.js";
import { busiest, busiestPart, layOut, simplify } from "./graph.js";
import { drawNetwork } from "./network.js";
import { drawStrip } from "./strip.js";

/** @import { Vertex } from "./graph.js" */
/** @import { Palette } from "./palette.js" */
/** @import { Store } from "./store.js" */
/** @import { Component, Edge } from "./types.js" */

/** More than this is slow to draw, and no clearer. */
export const MOST_EDGES = 2000;
const MOST_NODES = 80;

export const drawComponent = ifChanged(
  /** @type {(store: Store, component: Component | undefined, edges: Edge[], palette: Palette, sought: string) => void} */
  ({ clock }, component, edges, palette, sought) => {
    byId("no-component").hidden = component !== undefined;
    byId("drawing").hidden = component === undefined;
    if (!component) {
      setTexts({ "component-title": "Component", "component-facts": "" });
      return;
    }
    const lasts = clock.spoken(clock.read(component.end) - clock.read(component.start));
    setTexts({
      "component-title": `Component ${component.component}`,
      "component-facts": `${counted(component.edges, "edge")} among ${counted(component.nodes, "node")} in ${lasts}`,
    });

    const vertices = simplify(edges);
    const marked = vertices.get(sought);
    const drawn = busiestPart(marked ?? busiest(vertices.values()), MOST_NODES);
    setNote("drawing-cut", [
      edges.length < component.edges ? `Only its first ${count(edges.length)} edges are drawn.` : "",
      drawn.length < vertices.size ? `The network shows ${count(drawn.length)} of ${count(vertices.size)} nodes.` : "",
    ].join(" ").trim());

    const bringOut = drawStrip(clock, edges, [...vertices.keys()], palette);
    /** @param {Vertex | undefined} pointed */
    const point = (pointed) => {
      const v = pointed ?? marked;
      bringOut(v?.id);
      setTexts({ hovered: v ? `${v.id} · ${counted(v.edges, "edge")}` : "" });
    };
    point(undefined);
    layOut(drawn);
    drawNetwork(drawn, palette, sought, point);
  },
);
