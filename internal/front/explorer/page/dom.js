// Finds and makes elements. Text only ever becomes text nodes.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 */
export function find(selector, type) {
  const element = document.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @param {string} id */
export const byId = (id) => find(`#${id}`, HTMLElement);

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: (Node | string)[]) => HTMLElement} */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: (Node | string)[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * Returns a button that does something.
 * @param {string} text
 * @param {() => void} act
 * @param {Attributes} [attributes]
 */
export function button(text, act, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", act);
  return element;
}

/**
 * Sets the text of elements, by their ids.
 * @param {Record<string, string>} texts
 */
export function setTexts(texts) {
  for (const [id, text] of Object.entries(texts)) {
    if (byId(id).textContent !== text) byId(id).textContent = text; // or a screen reader would say it again
  }
}

/**
 * Shows a note, or hides it if it is empty.
 * @param {string} id
 * @param {string} text
 */
export function setNote(id, text) {
  setTexts({ [id]: text });
  byId(id).hidden = text === "";
}

/**
 * Returns a function that calls draw unless its arguments are the same as the last time.
 * @template {unknown[]} A
 * @param {(...args: A) => void} draw
 * @returns {(...args: A) => void}
 */
export function ifChanged(draw) {
  /** @type {A | undefined} */
  let last;
  return (...args) => {
    if (last?.every((arg, i) => arg === args[i])) return;
    last = args;
    draw(...args);
  };
}

const grouped = new Intl.NumberFormat("en");

/** @param {number} n */
export const count = (n) => grouped.format(n);

/** @type {(n: number, thing: string) => string} */
export const plural = (n, thing) => (n === 1 ? thing : `${thing}s`);

/** @type {(n: number, thing: string) => string} */
export const counted = (n, thing) => `${count(n)} ${plural(n, thing)}`;

/**
 * Turns a message of the server into a sentence. One that starts with "p50" or "k =" stays as it is.
 * @param {string} text
 */
export const capitalized = (text) => text.replace(/^[a-z](?!\d| =)/, (letter) => letter.toUpperCase());

const LONGEST_NAME = 30;

/**
 * Shortens a long name. One without spaces, such as a hash or a URL, keeps only its two ends, which tell it from others.
 * @param {string} name
 */
export function shortened(name) {
  const letters = [...name];
  if (letters.length <= LONGEST_NAME) return name;
  if (name.includes(" ")) return `${letters.slice(0, LONGEST_NAME - 1).join("")}…`;
  return `${letters.slice(0, 8).join("")}…${letters.slice(-6).join("")}`;
}

/** Whether the window is too narrow to show all panels at once. */
export const isNarrow = () => matchMedia("(width < 1100px)").matches;
