// Brings the page in line with its state. Each panel is drawn as soon as its own answers are there.

import { Round } from "./api.js";
import { MOST_EDGES, drawComponent } from "./component.js";
import { showControls, showDeltas } from "./controls.js";
import { byId, setNote } from "./dom.js";
import { TOP_VALUES } from "./mix.js";
import { paletteFor } from "./palette.js";
import { drawShells, selector, showFigures, showK } from "./shells.js";
import { pick, selection, settle, state } from "./state.js";
import { inPanel, setStatus, showError } from "./status.js";
import { firstK } from "./store.js";
import { showSummary } from "./summary.js";
import { drawTable, showTableControls } from "./table.js";
import { showTakeaway } from "./takeaway.js";
import { detailParams, drawDetail, drawHistory, historyParams, showInterval } from "./timeline.js";

/** @import { Answer } from "./api.js" */
/** @import { Store } from "./store.js" */
/** @import { Candidate, Cell, Component, Shell } from "./types.js" */

const PANELS = ["history", "detail", "shells", "figures", "components", "component"];

let round = new Round();
/** The start of the interval that the page chose for a large store. */
let chosenFrom = "";

/** @param {Store} store */
export async function update(store) {
  round.stale = true;
  const asking = (round = new Round());
  showError();
  showSummary(store);
  if (store.info.edges === 0) return setStatus("ready");
  setStatus("loading");
  showState(store);
  if (!state.delta || !state.k) {
    const settled = chooseStart(store, asking);
    if ((await asking.during(Promise.all(PANELS.map((id) => inPanel(id, () => settled))))).includes(false)) return setStatus("failed");
    showState(store);
  }
  const work = Object.entries(panels(store, asking)).map(([id, draw]) => inPanel(id, draw));
  const chips = candidates(store, asking).then((all) => {
    if (all === store.candidates) return;
    store.candidates = all;
    showDeltas(store);
  }, showError);
  asking.abandonOthers();
  const [drawn] = await asking.during(Promise.all([Promise.all(work), chips]));
  return setStatus(drawn.includes(false) ? "failed" : "ready");
}

/** @param {Store} store */
function showState(store) {
  showControls(store);
  showK();
  showInterval(store);
  showTableControls(store);
  showTakeaway(store.name, state.component);
  byId("start-note").hidden = !chosenFrom || chosenFrom !== state.from;
}

/**
 * Returns values of Δ to offer beside the archived ones, unless that would take long and there are some.
 * @param {Store} store
 * @param {Round} asking
 * @returns {Promise<Candidate[]>}
 */
const candidates = async (store, asking) =>
  (store.isLarge && store.info.archives.length > 0 ? store.candidates : (await asking.ask("deltas", {})).data);

/**
 * @param {Round} asking
 * @returns {Promise<Shell[]>}
 */
async function allShells(asking) {
  const { data, notes } = await asking.ask("shells", pick("kind", "delta", "from", "to", "scope"));
  // The notes say what a percentile comes to, and whether the Δ is archived. Advice follows a semicolon.
  setNote("delta-hint", notes.map((note) => `${note.split(";")[0]}.`).join(" "));
  byId("delta-hint").title = notes.join("\n");
  return data;
}

/**
 * Chooses what the URL leaves open, so that the first view is quick and has something to show.
 * @param {Store} store
 * @param {Round} asking
 */
async function chooseStart(store, asking) {
  const { info, clock } = store;
  if (!state.delta) {
    const archive = info.archives.find(({ kind }) => kind === state.kind) ?? info.archives[0];
    const delta = archive?.delta ?? (await candidates(store, asking)).find(({ percentile }) => percentile === 50)?.delta ?? "0";
    settle({ kind: archive?.kind ?? state.kind, delta: clock.delta(delta), by: state.by || (info.columns[0] ?? "") });
  }
  if (state.k) return;
  if (store.isLarge && !state.from && !state.to) {
    settle(clock.bounds(store.busyInterval((await asking.ask("activity", historyParams(store))).data)));
    chosenFrom = state.from;
  }
  settle({ k: String(firstK(await allShells(asking))) });
}

/**
 * Sends the requests, and returns the work of each panel.
 * @param {Store} store
 * @param {Round} asking
 * @returns {Record<string, () => Promise<void>>}
 */
function panels(store, asking) {
  const split = state.by ? { by: state.by, top: TOP_VALUES } : {};
  /** @type {Promise<Answer<Component[]>>} */
  const listed = asking.ask("components", { ...selection(), ...pick("node", "sort"), ...split, limit: Number(state.limit) + 1 });
  const shells = allShells(asking);
  /** @type {Promise<Answer<Cell[]>>[]} */
  const [history, detail] = [historyParams, detailParams].map((params) => asking.ask("activity", params(store)));
  /** @type {Promise<Shell | undefined>} */
  const selected = state.shell
    ? asking.ask("shells", selection()).then(({ data }) => data[0])
    : shells.then((all) => all.find(({ k }) => selector(all)(k)));
  const palette = highestK(store, history, shells).then((k) => paletteFor(state.kind, k));

  /** @type {<T extends unknown[]>(...promises: [...T]) => Promise<{[P in keyof T]: Awaited<T[P]>}>} */
  const all = (...promises) => asking.during(Promise.all(promises));
  return {
    async history() {
      const [cells, colours] = await all(history, palette);
      drawHistory(store, cells.data, colours);
    },
    async detail() {
      const [cells, colours, levels] = await all(detail, palette, shells);
      drawDetail(store, cells.data, colours, selector(levels));
    },
    async shells() {
      drawShells(...(await all(shells, palette)));
    },
    async figures() {
      const [shell, levels] = await all(selected, shells);
      showFigures(shell, levels[0]?.edges ?? 0);
    },
    async components() {
      const [answer, colours, levels, shell] = await all(listed, palette, shells, selected);
      drawTable(store, answer, colours, levels, shell?.components ?? 0);
    },
    async component() {
      const [{ data }, colours] = await all(listed, palette).catch((error) => {
        if (!asking.stale) drawComponent(store, undefined, [], paletteFor(state.kind, 0), ""); // so that no old title stays
        throw error;
      });
      const id = state.component || String(data[0]?.component ?? "");
      const question = { ...selection(), component: id };
      showTakeaway(store.name, id);
      if (!id) return drawComponent(store, undefined, [], colours, "");
      const [row, edges] = await all(
        data.find(({ component }) => String(component) === id) ?? asking.ask("components", question).then((answer) => answer.data[0]),
        asking.ask("edges", { ...question, limit: MOST_EDGES }),
      );
      return drawComponent(store, row, edges.data, colours, state.node);
    },
  };
}

/**
 * Returns the top of the scale of colours: that of the whole history where it is known, so that an interval keeps its colours.
 * @param {Store} store
 * @param {Promise<Answer<Cell[]>>} history
 * @param {Promise<Shell[]>} shells
 */
async function highestK(store, history, shells) {
  const archived = store.archive(state)?.max_k;
  if (archived !== undefined) return archived;
  /** @type {{k: number | null}[]} */
  const rows = store.isLarge ? await shells : (await history).data;
  return rows.reduce((most, { k }) => Math.max(most, k ?? 0), 0);
}
