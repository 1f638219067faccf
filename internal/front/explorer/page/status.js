// Says what is loading and what has failed.

import { byId, capitalized, setTexts } from "./dom.js";

/** @param {unknown} [error] none hides the message */
export function showError(error) {
  byId("error").hidden = error === undefined;
  setTexts({ "error-text": error instanceof Error ? capitalized(error.message) : "" });
}

/** @param {"loading" | "ready" | "failed"} status of the page as a whole */
export function setStatus(status) {
  document.body.dataset.state = status;
  byId("starting").hidden = true;
}

/** A shorter wait is not shown, since that would only flicker. */
const SLOW_MILLISECONDS = 300;
/** @type {Map<string, number>} of the panels that wait */
const timers = new Map();

/**
 * Marks a panel as waiting until some work is done. It resolves to whether that went well.
 * @param {string} id
 * @param {() => Promise<void>} work
 */
export async function inPanel(id, work) {
  const { dataset } = byId(id);
  const markAsSlow = () => {
    dataset.state = "slow";
  };
  if (!timers.has(id)) timers.set(id, setTimeout(markAsSlow, SLOW_MILLISECONDS));
  try {
    await work();
    delete dataset.state;
  } catch (error) {
    dataset.state = "failed";
    showError(error);
  }
  clearTimeout(timers.get(id));
  timers.delete(id);
  return !dataset.state;
}
