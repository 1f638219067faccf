// The groups that scan finds: bursts that lie above every shuffle of the times, gathered by who takes part.

import { address } from "./api.js";
import { isPending, start, stop, want } from "./background.js";
import { RUNS } from "./chance.js";
import { revealComponent } from "./component.js";
import { button, byId, capitalized, counted, html, ifChanged, setNote, setTexts } from "./dom.js";
import { Sheet } from "./sheet.js";
import { go, pick, state } from "./state.js";

/** @import { Job } from "./background.js" */
/** @import { Store } from "./store.js" */
/** @import { Burst, Component } from "./types.js" */

/** @typedef {{strongest: Burst, bursts: number}} Group */

/** The kind whose components the page asks scan for. */
const KIND = "partner";
/** In a store of more edges than this, the shuffles that scan makes by default may outlast the server's time limit. */
const MANY_EDGES = 50_000;

/** The interval in which to look. It is the whole history until the user asks for another. */
let scanned = { from: "", to: "" };
/** @type {Job} */
let job;
/** @type {Store} */
let current;

/** @type {Sheet<Group>} */
const sheet = new Sheet("group-table", ({ strongest }) => open(strongest));

const hasFewerRuns = () => current.info.edges > MANY_EDGES;

const question = () => address("scan", { kind: KIND, runs: hasFewerRuns() ? RUNS : "", ...scanned, ...pick("where", "without") });

byId("scan-stop").addEventListener("click", () => stop(job));
byId("scan").addEventListener("click", () => {
  scanned = { from: state.from, to: state.to };
  start(want("groups", question(), true));
});

/** @param {Burst} burst */
function open({ delta, k, component }) {
  const level = { kind: KIND, delta: current.clock.delta(delta), k: String(k), shell: "", scope: "interval" };
  go({ ...level, ...scanned, "min-nodes": "", component: String(component) });
  revealComponent();
}

/** @param {Store} store */
export function showGroups(store) {
  current = store;
  job = want("groups", question(), !store.isLarge);
  const groups = listGroups(job.rows, state.node);
  drawGroups(store, groups);

  const isScanned = job.status === "done" && scanned.from === state.from && scanned.to === state.to;
  const where = scanned.from || scanned.to ? `, ${scanned.from || "start"} to ${scanned.to || "end"}` : "";
  const found = counted(new Set(job.rows.map(({ group }) => group)).size, "group");
  const share = state.node ? `This node is in ${groups.length} of ` : "";
  const runs = hasFewerRuns() ? `, by ${RUNS} shuffles` : "";
  setTexts({
    "groups-hint": job.rows.length > 0 ? `${share}${found} beyond chance${runs}${where}` : "",
    scan: state.from || state.to ? "Look in this interval" : "Look in all edges",
  });
  byId("scan").hidden = isPending(job) || isScanned;
  byId("scan-stop").hidden = !isPending(job);
  byId("groups").classList.toggle("pending", isPending(job));
  byId("groups").classList.toggle("empty", groups.length === 0);
  setNote("no-groups", groups.length > 0 ? "" : whyNone());
}

function whyNone() {
  if (isPending(job)) return "Looking for nodes that acted together more than chance would have it…";
  if (job.status === "stopped") return "A scan finds the nodes that acted together more than chance would have it.";
  if (job.status === "failed" && job.isTooSlow) {
    return `The scan takes longer than --time-limit allows. Choose a shorter interval, or run: kdelta scan ${current.name}`;
  }
  if (job.status === "failed") return `${capitalized(job.notes[0])}.`;
  if (job.rows.length > 0) return "No group holds this node.";
  return `${capitalized(job.notes.at(-1) ?? "nothing lies above every shuffle of the times")}.`;
}

/** @type {{bursts: Burst[], node: string, groups: Group[]} | undefined} */
let listed;

/**
 * Gathers the bursts that hold a node, or all. It gives the same list for the same arguments, which spares drawing again.
 * @param {Burst[]} bursts the strongest first
 * @param {string} node
 */
function listGroups(bursts, node) {
  if (listed?.bursts === bursts && listed.node === node) return listed.groups;
  /** @type {Map<number, Group>} */
  const groups = new Map();
  for (const burst of bursts.filter(({ members }) => !node || members.includes(node))) {
    const group = groups.get(burst.group) ?? { strongest: burst, bursts: 0 };
    group.bursts++;
    groups.set(burst.group, group);
  }
  listed = { bursts, node, groups: [...groups.values()] };
  return listed.groups;
}

const drawGroups = ifChanged((/** @type {Store} */ { clock }, /** @type {Group[]} */ groups) => {
  /** @param {Group} group */
  const startOf = ({ strongest }) => clock.read(strongest.start);
  /** @param {Group} group */
  const lengthOf = (group) => clock.read(group.strongest.end) - startOf(group);
  sheet.show([
    { title: "Group", value: ({ strongest }) => strongest.group },
    { title: "Nodes", value: ({ strongest }) => strongest.nodes },
    { title: "Edges", value: ({ strongest }) => strongest.edges, look: "optional" },
    { title: "Max k", value: ({ strongest }) => strongest.max_k },
    { title: "Δ", value: ({ strongest }) => clock.read(strongest.delta), cell: ({ strongest }) => clock.delta(strongest.delta) },
    { title: "Start", value: startOf, cell: (group) => clock.brief(startOf(group)), look: "text" },
    { title: "Lasts", value: lengthOf, cell: (group) => clock.roughly(lengthOf(group)), look: "optional" },
    { title: "Bursts", value: ({ bursts }) => bursts, look: "optional" },
  ], groups);
});

/**
 * Marks the group that a component of the selection is a burst of, and returns that burst.
 * @param {Store} store
 * @param {Component | undefined} component
 */
export function markGroup({ clock }, component) {
  /** @param {Burst} burst */
  const isSame = (burst) => {
    const hasSameEdges = burst.start === component?.start && burst.end === component.end && burst.edges === component.edges;
    const hasSameId = String(burst.k) === state.k && burst.component === component?.component;
    return hasSameEdges && hasSameId && state.kind === KIND && clock.delta(burst.delta) === clock.delta(state.delta);
  };
  /** @type {Burst | undefined} */
  const burst = job.rows.find(isSame);
  sheet.mark(({ strongest }) => strongest.group === burst?.group);
  return burst;
}

/**
 * Returns links to all bursts of a burst's group, in time order, if it has others.
 * @param {Store} store
 * @param {Burst} burst
 */
export function recurrences({ clock }, burst) {
  /** @type {Burst[]} */
  const all = job.rows.filter(({ group }) => group === burst.group);
  if (all.length === 1) return "";
  all.sort((a, b) => Number(clock.read(a.start) - clock.read(b.start)));
  return html("div", { id: "recurrences", class: "chips" }, html("span", {}, `${all.length} bursts:`), ...all.map((other) => {
    const title = `${counted(other.edges, "edge")} among ${counted(other.nodes, "node")}`;
    const look = { class: "chip", title, "aria-pressed": String(other === burst) };
    return button(clock.brief(clock.read(other.start)), () => open(other), look);
  }));
}
