// What the page knows of the store as a whole, and the choices that follow from it.

import { Clock } from "./clock.js";
import { cover, roundStep } from "./scale.js";

/** @import { State } from "./state.js" */
/** @import { Candidate, Cell, Info, Interval, Kind, Shell } from "./types.js" */

/** With more edges than this, the page decomposes or lists the whole history only when asked to. */
const LARGE = 500_000;
/** About so many edges make a first view that is quick. */
const HANDY = 12_000n;

export class Store {
  /**
   * @param {string} name the file, as a shell would take it
   * @param {Info} info
   * @param {Kind[]} kinds
   */
  constructor(name, info, kinds) {
    this.name = name;
    this.info = info;
    this.kinds = kinds;
    /** The columns of the table of nodes. */
    this.facts = info.facts ?? [];
    /** All that an edge can be coloured or chosen by. */
    this.columns = [...info.columns, ...this.facts.map((fact) => `node.${fact}`)];
    this.clock = new Clock(info);
    /** @type {Candidate[]} percentiles of the gaps, once they are known */
    this.candidates = [];
    this.isLarge = info.edges > LARGE;
    /** @type {Interval} */
    this.span = { from: this.clock.read(info.start ?? "0"), to: this.clock.read(info.end ?? "0") };
    /** The length of a bar in the timeline of the whole history, and that timeline's ends. */
    this.step = roundStep(this.clock, this.span, 280);
    this.history = cover(this.span.from, this.span.to, this.step);
  }

  /**
   * Returns the kind that a state names. The server refuses an unknown one, so any will do for that.
   * @param {State} state
   */
  kind(state) {
    return this.kinds.find(({ kind }) => kind === state.kind) ?? this.kinds[0];
  }

  /**
   * Returns the archive that a state names, in whatever spelling.
   * @param {State} state
   */
  archive({ kind, delta }) {
    const spelled = this.clock.delta(delta);
    return this.info.archives.find((a) => a.kind === kind && [this.clock.delta(a.delta), ...(a.name?.split(" ") ?? [])].includes(spelled));
  }

  /**
   * Returns a state's interval, with an open end at the outermost edge.
   * @param {State} state
   * @returns {Interval}
   */
  interval(state) {
    const from = this.clock.tryRead(state.from) ?? this.span.from;
    const to = this.clock.tryRead(state.to, true) ?? this.span.to;
    if (from <= to) return { from, to };
    return state.from ? { from, to: from } : { from: to, to };
  }

  /**
   * Returns a short, round interval where the history is busiest.
   * @param {Cell[]} cells
   */
  busyInterval(cells) {
    /** @type {Map<string, number>} */
    const bars = new Map();
    for (const { start, edges } of cells) bars.set(start, (bars.get(start) ?? 0) + edges);
    const [start, edges] = [...bars].reduce((best, bar) => (bar[1] > best[1] ? bar : best));
    const middle = this.clock.read(start) + this.step / 2n;
    const handy = { from: 0n, to: (this.step * HANDY) / BigInt(edges) };
    return cover(middle, middle, roundStep(this.clock, handy, 1));
  }
}

/**
 * Returns a k to start with: the lowest that leaves out nine edges in ten, or else the highest.
 * @param {Shell[]} shells
 */
export const firstK = (shells) => (shells.find((shell) => shell.edges * 10 <= shells[0].edges) ?? shells.at(-1))?.k ?? 0;
