// What the slow questions have found, and what that says of the open component.

import { watchJobs } from "./background.js";
import { oddsOf, showChance } from "./chance.js";
import { byId, html } from "./dom.js";
import { markGroup, recurrences, showGroups } from "./groups.js";
import { showSpectrum } from "./spectrum.js";
import { followed, state } from "./state.js";

/** @import { Store } from "./store.js" */
/** @import { Component } from "./types.js" */

/** @type {Component | undefined} the open one, once it is drawn */
let drawn;

/**
 * Says which answers the state needs, and shows them as they come.
 * @param {Store} store
 */
export function showFindings(store) {
  const show = () => {
    showSpectrum(store);
    showGroups(store);
    showChance(store);
  };
  drawn = undefined;
  show();
  watchJobs(() => {
    show();
    if (drawn) explainComponent(store, drawn);
  });
}

/** @param {number} p */
const pValue = (p) => `p\u00a0=\u00a0${Number(p.toPrecision(2))}`;

/**
 * Says whether a component is more than chance, as far as that is known.
 * @param {Store} store
 * @param {Component | undefined} component
 */
export function explainComponent(store, component) {
  drawn = component;
  const verdict = byId("verdict");
  const burst = markGroup(store, component);
  const odds = component && oddsOf(component.max_k);
  const instead = component ? ", so this is another" : "";
  const lost = followed && !state.component ? `The burst that was open does not exist at this k${instead}. ` : "";
  verdict.classList.toggle("finding", burst !== undefined);
  if (burst) {
    const why = `It reaches k = ${burst.max_k} at Δ = ${state.delta}, where shuffled times stay below ${burst.k} (${pValue(burst.p)}).`;
    verdict.replaceChildren(html("strong", {}, `Group ${burst.group}. `), why, recurrences(store, burst));
  } else if (odds?.most === 0) {
    verdict.replaceChildren(`${lost}It reaches k = ${odds.k}, which no shuffle of the times does at this Δ (${pValue(odds.p)}).`);
  } else if (odds) {
    verdict.replaceChildren(`${lost}It reaches k = ${odds.k}. So do shuffled times, so its depth alone may be chance.`);
  } else {
    verdict.replaceChildren(lost);
  }
}
