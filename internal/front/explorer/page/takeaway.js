// The download of the selection, and the command that gives the same.

import { address, given } from "./api.js";
import { byId, find, setTexts } from "./dom.js";
import { network, pick, selection } from "./state.js";

/** @import { Params } from "./types.js" */

const [report, format] = ["#report", "#format"].map((selector) => find(selector, HTMLSelectElement));
const link = find("#download", HTMLAnchorElement);

let shown = { name: "", component: "" };

for (const choice of [report, format]) choice.addEventListener("change", () => showTakeaway(shown.name, shown.component));
byId("copy").addEventListener("click", async () => {
  try {
    await navigator.clipboard.writeText(byId("command").textContent ?? "");
    setTexts({ copy: "Copied" });
  } catch {
    getSelection()?.selectAllChildren(byId("command")); // the clipboard is closed to pages without https or loopback
    setTexts({ copy: "Selected" });
  }
  setTimeout(() => setTexts({ copy: "Copy" }), 1500);
});

/**
 * @param {string} name the store's file, as a shell would take it
 * @param {string} component the id of the one that is drawn, if any is
 */
export function showTakeaway(name, component) {
  shown = { name, component };
  /** @type {Record<string, [string, Params]>} */
  const questions = {
    components: ["components", { ...selection(), ...pick("node", "min-nodes", "by", "sort", "reverse") }],
    edges: ["edges", { ...selection(), ...pick("node", "names") }],
    nodes: ["nodes", { ...selection(), ...pick("node"), roles: "true" }],
    shells: ["shells", { ...network(), ...pick("by") }],
    members: ["nodes", { ...selection(), component, roles: "true" }],
    component: ["edges", { ...selection(), component, ...pick("names") }],
  };
  const [command, params] = questions[report.value];
  for (const option of format.options) option.disabled = "graph" in option.dataset && command !== "edges";
  if (format.selectedOptions[0].disabled) format.selectedIndex = 0;
  setTexts({ command: ["kdelta", command, name, ...given(params).map(flag)].join(" ") });
  if (params.component === "") {
    setTexts({ command: "There is no component to take." });
    link.removeAttribute("href");
    return;
  }
  link.href = address(command, { ...params, format: format.value });
  link.download = `${command}.${format.value}`;
}

/** The parameters that are flags without a value. */
const SWITCHES = ["shell", "reverse", "roles"];

/** @param {string[]} param its name and its value */
function flag([name, value]) {
  const dashed = `${name.length > 1 ? "--" : "-"}${name}`;
  if (SWITCHES.includes(name)) return dashed;
  return `${dashed}${value.startsWith("-") ? "=" : " "}${quote(value)}`;
}

/**
 * Writes an argument so that a POSIX shell reads it back.
 * @param {string} text
 */
const quote = (text) => (/^[\w./:=+,@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
