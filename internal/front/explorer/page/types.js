// What the API answers, and what the views share. A time or a Δ from the API is text, so that no double rounds it.

/**
 * @typedef {{kind: string, delta: string, max_k: number, name: string | null}} Archive
 * @typedef {{edges: number, nodes: number, start: string | null, end: string | null, time_unit: string, time_decimals: number,
 *   archives: Archive[], columns: string[]}} Info
 * @typedef {{percentile: number, delta: string}} Candidate
 * @typedef {{start: string, end: string, k: number | null, edges: number}} Cell
 * @typedef {{k: number, shell_edges: number, edges: number, nodes: number, components: number}} Shell
 * @typedef {{component: number, edges: number, nodes: number, start: string, end: string, max_k: number, frequency: number | null}
 *   & Record<`edges:${string}`, number>} Component
 * @typedef {{source: string, target: string, time: string, k: number}} Edge
 * @typedef {{from: bigint, to: bigint}} Interval In ticks, with both ends included.
 * @typedef {Record<string, string | number | undefined>} Params An empty one is left out.
 */

export {};
