// One lane of the timeline: edges over time, in bars that are stacked by k.

import { length } from "./clock.js";
import { counted, find, html } from "./dom.js";
import { Strokes } from "./palette.js";
import { marks, place, timeAt } from "./scale.js";

/** @import { Clock } from "./clock.js" */
/** @import { Palette } from "./palette.js" */
/** @import { Cell, Interval } from "./types.js" */

/** @typedef {Interval & {cells: Cell[], edges: number}} Bar */

export class Lane {
  /** @type {{clock: Clock, domain: Interval, bars: Bar[]} | undefined} */
  shown;
  /** The width, kept here since asking for it makes the browser lay out the page. */
  pixels = 0;
  /** @type {Interval | undefined} */
  #pinned;

  /** @param {string} id */
  constructor(id) {
    this.plot = find(`#${id} .plot`, HTMLElement);
    this.brush = find(`#${id} .brush`, HTMLElement);
    this.title = find(`#${id} .title`, HTMLElement);
    this.readout = find(`#${id} .readout`, HTMLElement);
    this.axis = find(`#${id} .axis`, HTMLElement);
    this.pin = find(`#${id} .pin`, HTMLElement);
    this.svg = find(`#${id} svg`, SVGSVGElement);
    this.plot.addEventListener("pointermove", (event) => this.#describe(this.timeOf(event)));
    this.plot.addEventListener("pointerleave", () => this.#describe(undefined));
    new ResizeObserver(([{ contentRect }]) => {
      this.pixels = contentRect.width;
      this.#drawAxis();
    }).observe(this.plot);
  }

  /**
   * @param {Clock} clock
   * @param {Interval} domain
   * @param {Cell[]} cells by time and then by k
   * @param {Palette} palette
   */
  draw(clock, domain, cells, palette) {
    const bars = gather(clock, cells);
    const tallest = Math.max(1, ...bars.map((bar) => bar.edges));
    const strokes = new Strokes();
    for (const bar of bars) {
      const [left, right] = [place(domain, bar.from), place(domain, bar.to + 1n)];
      const width = 0.84 * (right - left);
      const unit = Math.max(1 / tallest, 0.02 / bar.edges); // so that no bar is too low to see
      let base = 1;
      for (const cell of bar.cells.toReversed()) {
        strokes.add(palette.of(cell.k), `M${(left + right - width) / 2} ${base}h${width}v${-cell.edges * unit}h${-width}z`);
        base -= cell.edges * unit;
      }
    }
    this.shown = { clock, domain, bars };
    this.svg.setAttribute("viewBox", "0 0 1 1");
    this.svg.replaceChildren(...strokes.paths());
    this.#describe(undefined);
    this.#drawAxis();
    this.setPin(this.#pinned);
  }

  /**
   * Marks the time of the open component.
   * @param {Interval | undefined} interval
   */
  setPin(interval) {
    this.#pinned = interval;
    this.pin.hidden = !interval || !this.shown;
    if (!interval || !this.shown) return;
    const [left, right] = [place(this.shown.domain, interval.from), place(this.shown.domain, interval.to + 1n)];
    Object.assign(this.pin.style, { left: `${100 * Math.max(0, left)}%`, right: `${100 * Math.max(0, 1 - right)}%` });
  }

  /**
   * Returns the time under a pointer.
   * @param {PointerEvent} event
   */
  timeOf(event) {
    const box = this.plot.getBoundingClientRect();
    return this.shown ? timeAt(this.shown.domain, (event.clientX - box.left) / box.width) : 0n;
  }

  #drawAxis() {
    if (!this.shown) return;
    const { clock, domain } = this.shown;
    const { pixels } = this;
    const fitting = marks(clock, domain, pixels).filter(([t, text]) => place(domain, t) * pixels + 7 * text.length < pixels);
    this.axis.replaceChildren(...fitting.map(([t, text]) => {
      const mark = html("span", {}, text);
      mark.style.left = `${100 * place(domain, t)}%`;
      return mark;
    }));
  }

  /** @param {bigint | undefined} t */
  #describe(t) {
    if (!this.shown) return;
    const { clock, bars } = this.shown;
    const bar = bars.find(({ from, to }) => t !== undefined && from <= t && t <= to);
    const k = bar?.cells.at(-1)?.k ?? undefined;
    this.readout.classList.toggle("hint", !bar);
    if (bar) {
      this.readout.textContent = `${clock.human(bar.from)} · ${counted(bar.edges, "edge")}${k === undefined ? "" : ` · up to k = ${k}`}`;
    } else if (bars.length > 0) {
      const most = Math.max(...bars.map(({ edges }) => edges));
      this.readout.textContent = `up to ${counted(most, "edge")} in ${clock.spoken(length(bars[0]))}`;
    } else {
      this.readout.textContent = "no edges";
    }
  }
}

/**
 * @param {Clock} clock
 * @param {Cell[]} cells
 */
function gather(clock, cells) {
  /** @type {Map<string, Bar>} */
  const bars = new Map();
  for (const cell of cells) {
    const bar = bars.get(cell.start) ?? { from: clock.read(cell.start), to: clock.read(cell.end), cells: [], edges: 0 };
    bar.cells.push(cell);
    bar.edges += cell.edges;
    bars.set(cell.start, bar);
  }
  return [...bars.values()];
}
