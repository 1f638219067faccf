// Gives each k one of a few colours.

import { html, svg } from "./dom.js";

const COLOURS = 6;

export class Palette {
  /**
   * Cuts the numbers into bands that widen as they rise, since most edges have low ones.
   * @param {number} least
   * @param {number} most
   */
  constructor(least, most) {
    /** @type {number[]} the lowest k of each band */
    this.starts = [least];
    for (let band = 1; band < COLOURS; band++) {
      const start = Math.max(this.starts[band - 1] + 1, least - 1 + Math.round((most - least + 2) ** (band / COLOURS)));
      if (start > most) break;
      this.starts.push(start);
    }
    this.most = most;
  }

  /**
   * Returns the class that colours a k. Those of higher numbers sort later.
   * @param {number | null} k
   */
  of(k) {
    const band = Math.max(0, this.starts.findLastIndex((start) => start <= (k ?? -1)));
    return `k${Math.round(band * Math.min(2, (COLOURS - 1) / (this.starts.length - 1)))}`;
  }

  /** @param {(colour: string) => boolean} [isUsed] */
  legend(isUsed = () => true) {
    const bands = this.starts.map((start, band) => ({ start, end: (this.starts[band + 1] ?? this.most + 1) - 1 }));
    return bands.filter(({ start }) => isUsed(this.of(start))).map(({ start, end }, i) => {
      return html("li", { class: `swatch ${this.of(start)}` }, `${i === 0 ? "k = " : ""}${end > start ? `${start}–${end}` : start}`);
    });
  }
}

/** @type {Palette | undefined} */
let latest;

/**
 * Returns the same object for as long as the numbers stay the same, which spares drawing again.
 * @param {number} least
 * @param {number} most
 */
export function paletteFor(least, most) {
  if (latest?.starts[0] !== least || latest.most !== most) latest = new Palette(least, most);
  return latest;
}

/** Collects the outlines of many marks, to draw all those of one colour as one path. */
export class Strokes {
  /** @type {Map<string, string>} */
  #outlines = new Map();

  /**
   * @param {string} colour
   * @param {string} outline
   */
  add(colour, outline) {
    this.#outlines.set(colour, (this.#outlines.get(colour) ?? "") + outline);
  }

  /** Returns the paths, with the highest numbers on top. */
  paths() {
    return [...this.#outlines.keys()].sort().map((colour) => svg("path", { class: colour, d: this.#outlines.get(colour) ?? "" }));
  }
}
