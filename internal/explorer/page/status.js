// Says what is loading and what has failed.

import { byId, setTexts } from "./dom.js";

/** @param {unknown} [error] none hides the message */
export function showError(error) {
  byId("error").hidden = error === undefined;
  setTexts({ "error-text": error instanceof Error ? error.message.replace(/^./, (letter) => letter.toUpperCase()) : "" });
}

/** @param {"loading" | "ready" | "failed"} status of the page as a whole */
export function setStatus(status) {
  document.body.dataset.state = status;
  byId("starting").hidden = true;
}

/**
 * Marks a panel as loading until some work is done. It resolves to whether that went well.
 * @param {string} id
 * @param {() => Promise<void>} work
 */
export async function inPanel(id, work) {
  const { dataset } = byId(id);
  dataset.state = "loading";
  try {
    await work();
    dataset.state = "ready";
  } catch (error) {
    dataset.state = "failed";
    showError(error);
  }
  return dataset.state === "ready";
}
