// Drags an interval out on a lane, moves it and resizes it.

import { floor, length } from "./clock.js";
import { cover, place, roundStep } from "./scale.js";

/** @import { Lane } from "./lane.js" */
/** @import { Interval } from "./types.js" */

/** @typedef {"from" | "to" | "body" | "none"} Grip */

/** How near, in pixels, counts as the same place. */
const NEAR = 4;

export class Brush {
  /** @type {Interval | undefined} */
  #interval;
  /** @type {{grip: Grip, x: number, t: bigint, result?: Interval} | undefined} */
  #drag;
  /** The time of the store's first edge. */
  firstEdge = 0n;

  /**
   * @param {Lane} lane
   * @param {(interval: Interval | undefined) => void} choose hears of a new interval, or of the wish to have none
   */
  constructor(lane, choose) {
    this.lane = lane;
    lane.plot.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !lane.shown) return;
      lane.plot.setPointerCapture(event.pointerId);
      this.#drag = { grip: this.#gripAt(event), x: event.clientX, t: lane.timeOf(event) };
    });
    lane.plot.addEventListener("pointermove", (event) => this.#move(event));
    lane.plot.addEventListener("pointerup", () => {
      const result = this.#drag?.result;
      this.#end();
      if (result) choose(result);
    });
    lane.plot.addEventListener("pointercancel", () => this.#end());
    lane.brush.addEventListener("keydown", (event) => {
      const next = event.altKey || event.metaKey ? undefined : this.#afterKey(event.key);
      if (!next && event.key !== "Escape") return;
      event.preventDefault();
      choose(next);
    });
  }

  /** @param {Interval | undefined} interval */
  set(interval) {
    this.#interval = interval;
    this.#draw();
  }

  #end() {
    this.#drag = undefined;
    this.#draw();
  }

  #draw() {
    const { brush, shown } = this.lane;
    const interval = this.#drag?.result ?? this.#interval;
    /** @type {(t: bigint) => number} */
    const percent = (t) => (shown ? 100 * Math.min(Math.max(place(shown.domain, t), 0), 1) : 0);
    const [left, right] = interval ? [percent(interval.from), percent(interval.to + 1n)] : [0, 100];
    brush.classList.toggle("set", interval !== undefined);
    Object.assign(brush.style, { left: `${left}%`, right: `${100 - right}%` });
    if (brush.role !== "slider") return;
    brush.ariaValueNow = String(Math.round(left));
    brush.ariaValueText = interval && shown ? `${shown.clock.human(interval.from)} to ${shown.clock.human(interval.to)}` : "all time";
  }

  /** Returns the length that dragged ends snap to, which is a day wherever that can be aimed at. */
  #step() {
    const { shown, pixels } = this.lane;
    if (!shown) return 1n;
    const { clock, domain } = shown;
    const step = roundStep(clock, domain, pixels / NEAR);
    return clock.hasUnit && step >= clock.day / 4n ? clock.day : step;
  }

  /**
   * @param {PointerEvent} event
   * @returns {Grip}
   */
  #gripAt({ clientX: x }) {
    const { left, right } = this.lane.brush.getBoundingClientRect();
    const inward = Math.min(NEAR, (right - left) / 4); // a narrow one keeps a body
    if (!this.#interval || x < left - NEAR || x > right + NEAR) return "none";
    if (x < left + inward) return "from";
    return x > right - inward ? "to" : "body";
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const [drag, old, t, step] = [this.#drag, this.#interval, this.lane.timeOf(event), this.#step()];
    this.lane.plot.dataset.grip = drag?.grip ?? this.#gripAt(event);
    if (!drag || (!drag.result && Math.abs(event.clientX - drag.x) < NEAR)) return;
    if (!old || drag.grip === "none") {
      drag.result = cover(drag.t, t, step);
    } else if (drag.grip === "body") {
      drag.result = shifted(old, floor(t - drag.t + step / 2n, step));
    } else {
      const fixed = drag.grip === "from" ? old.to : old.from;
      drag.result = t < fixed ? { from: floor(t, step), to: fixed } : { from: fixed, to: cover(t, t, step).to };
    }
    this.#draw();
  }

  /** @param {string} key */
  #afterKey(key) {
    const shown = this.lane.shown;
    if (!shown || !key.startsWith("Arrow")) return undefined;
    const { clock, domain, bars } = shown;
    const old = this.#interval;
    if (!old) { // the first key makes a short interval, from the first edge on
      const firstBar = bars[0]?.from ?? domain.from;
      const from = firstBar > this.firstEdge ? firstBar : this.firstEdge;
      const width = roundStep(clock, domain, 16);
      return { from, to: floor(from + width / 2n, width) + width - 1n };
    }
    const step = roundStep(clock, old, 8);
    if (key === "ArrowUp") return { from: old.from, to: old.to + step };
    if (key === "ArrowDown") return length(old) > step ? { from: old.from, to: old.to - step } : old;
    return shifted(old, key === "ArrowLeft" ? -step : step);
  }
}

/**
 * @param {Interval} interval
 * @param {bigint} by
 */
export const shifted = ({ from, to }, by) => ({ from: from + by, to: to + by });
