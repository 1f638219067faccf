// The tables of a component's members and edges.

import { count, html, ifChanged, setNote } from "./dom.js";
import { Sheet } from "./sheet.js";
import { state } from "./state.js";

/** @import { Graph } from "./graph.js" */
/** @import { Column } from "./sheet.js" */
/** @import { Store } from "./store.js" */
/** @import { Edge, Member } from "./types.js" */

/** @type {(member: Member | undefined, fact: string) => string} */
const factOf = (member, fact) => String(member?.[`node.${fact}`] ?? member?.[fact] ?? "");

/** What is known of a component's nodes. */
export class Facts {
  #members;
  #names;

  /**
   * @param {Member[]} members
   * @param {string} names the fact to show in place of ids, if any
   */
  constructor(members, names) {
    this.#members = new Map(members.map((member) => [member.node, member]));
    this.#names = names;
  }

  /**
   * @param {string} id
   * @param {string} fact
   */
  of(id, fact) {
    return factOf(this.#members.get(id), fact);
  }

  /**
   * Returns the values that the nodes have for a fact, the most frequent first.
   * @param {string} fact
   */
  values(fact) {
    /** @type {Map<string, number>} */
    const counts = new Map();
    for (const member of this.#members.values()) {
      const value = factOf(member, fact);
      if (value !== "") counts.set(value, (counts.get(value) ?? 0) + 1);
    }
    return [...counts].sort((a, b) => b[1] - a[1]).map(([value]) => value);
  }

  /** @param {string} id */
  name(id) {
    return this.of(id, this.#names) || id;
  }
}

/** @type {(id: string) => void} */
let choose = () => {};
/** @type {Sheet<Member>} */
const memberSheet = new Sheet("member-table", ({ node }) => choose(node));
/** @type {Sheet<Edge>} */
const edgeSheet = new Sheet("edge-table");

/** @type {(shown: number, all: number) => string} */
const cutNote = (shown, all) => (shown < all ? `These are the first ${count(shown)} of ${count(all)}; the download has them all.` : "");

export const drawMembers = ifChanged(
  /** @type {(store: Store, graph: Graph, members: Member[], all: number, chooseNode: (id: string) => void) => void} */
  (store, graph, members, all, chooseNode) => {
    /** @param {Member} member */
    const nameOf = ({ node }) => graph.facts.name(node);
    /** @param {Member} member */
    const badge = (member) => html("span", { class: `swatch ${graph.vertices.get(member.node)?.colour ?? "other"}` }, nameOf(member));
    /** @type {Column<Member>[]} */
    const facts = store.facts.filter((fact) => fact !== state.names).map((fact) => {
      return { title: fact, value: (member) => factOf(member, fact), look: "text" };
    });
    if (state.names) facts.push({ title: "Id", value: ({ node }) => node, look: "text" });
    choose = chooseNode;
    memberSheet.show([
      { title: "Node", value: nameOf, cell: badge, look: "text" },
      { title: "Sent", value: ({ sent }) => sent },
      { title: "Received", value: ({ received }) => received },
      { title: "Partners", value: ({ partners }) => partners },
      { title: "Max k", value: (member) => member.max_k },
      ...facts,
    ], members);
    setNote("members-cut", cutNote(members.length, all));
  },
);

/**
 * Marks a node's row in the table of members, and scrolls to it.
 * @param {string} id
 */
export function markMember(id) {
  memberSheet.mark(({ node }) => node === id);
  memberSheet.reveal();
}

export const drawEdges = ifChanged(
  /** @type {(store: Store, graph: Graph, edges: Edge[], all: number) => void} */
  ({ clock, info }, graph, edges, all) => {
    /** @param {Edge} edge */
    const badge = (edge) => html("span", { class: `swatch ${graph.colourOf(edge)}` }, clock.human(clock.read(edge.time)));
    /** @type {Column<Edge>[]} */
    const kept = info.columns.map((column) => ({ title: column, value: (edge) => String(edge[column] ?? ""), look: "text" }));
    edgeSheet.show([
      { title: "Time", value: ({ time }) => clock.read(time), cell: badge, look: "text" },
      { title: "Source", value: ({ source }) => graph.facts.name(source), look: "text" },
      { title: "Target", value: ({ target }) => graph.facts.name(target), look: "text" },
      { title: "k", value: ({ k }) => k },
      ...kept,
    ], edges);
    setNote("edges-cut", cutNote(edges.length, all));
  },
);
