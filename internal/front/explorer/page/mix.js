// Shows how a component's edges divide among the values of a kept column.

import { count, html } from "./dom.js";

/** @import { Component } from "./types.js" */

/** How many values have a colour of their own. One more stands for all others. */
export const TOP_VALUES = 5;

/** @type {Map<string, number>} the colour that each value last had, which it keeps if it can */
const remembered = new Map();

export class Mix {
  /** @type {{value: string, colour: string}[]} */
  #parts;

  /** @param {Component | undefined} row any one of the table */
  constructor(row) {
    const values = Object.keys(row ?? {}).flatMap((key) => (key.startsWith("edges:") ? key.slice("edges:".length) : []));
    /** @type {(string | undefined)[]} by colour */
    const owners = Array.from({ length: TOP_VALUES + 1 }, (_, colour) => (colour === TOP_VALUES ? values[colour] : undefined));
    const top = values.slice(0, TOP_VALUES).sort();
    for (const value of top) {
      const colour = remembered.get(value);
      if (colour !== undefined) owners[colour] ??= value;
    }
    for (const value of top) {
      if (!owners.includes(value)) owners[owners.indexOf(undefined)] = value;
      remembered.set(value, owners.indexOf(value));
    }
    this.#parts = owners.flatMap((value, colour) => (value === undefined ? [] : { value, colour: `value${colour}` }));
    this.isEmpty = values.length === 0;
  }

  legend() {
    return this.#parts.map(({ value, colour }) => html("li", { class: `swatch ${colour}` }, value));
  }

  /** @param {Component} component */
  bar(component) {
    const parts = this.#parts.map((part) => ({ ...part, edges: component[`edges:${part.value}`] })).filter(({ edges }) => edges > 0);
    const title = parts.map(({ value, edges }) => `${value}: ${count(edges)}`).join(", ");
    return html("div", { class: "mix", role: "img", title }, ...parts.map(({ colour, edges }) => {
      const part = html("span", { class: colour });
      part.style.flexGrow = String(edges);
      return part;
    }));
  }
}
