// Starts the page, and keeps it in step with the store.

import { address, forget, get } from "./api.js";
import { suggestNodes } from "./controls.js";
import { byId, setTexts } from "./dom.js";
import { selection, watch } from "./state.js";
import { setStatus, showError } from "./status.js";
import { Store } from "./store.js";
import { update } from "./update.js";

const POLL_MILLISECONDS = 2000;

/** @type {Store | undefined} */
let store;
/** @type {string | undefined} what the server said of the file when the page last read it */
let stamp;
let isChecking = false;

/** Reads the store again if it has changed. */
async function check() {
  if (isChecking) return;
  isChecking = true;
  try {
    const file = (await get("explorer/store")).data;
    if (file.stamp === stamp) return;
    if (store) setTexts({ "store-facts": "is changing…" });
    store = new Store(file.name, (await get(address("info", {}))).data);
    stamp = file.stamp;
    forget();
    show();
  } catch (error) {
    stamp = undefined;
    showError(error);
    setStatus("failed");
  } finally {
    isChecking = false;
  }
}

function show() {
  if (store) update(store);
}

watch(show);
suggestNodes(() => get(address("nodes", { ...selection(), limit: 500 })).then(({ data }) => data, () => []));
byId("retry").addEventListener("click", () => (stamp === undefined ? check() : show()));
addEventListener("focus", check);
setInterval(() => document.hidden || check(), POLL_MILLISECONDS);
check();
