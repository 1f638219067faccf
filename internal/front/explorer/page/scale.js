// Lays time along an axis, in round steps.

import { floor, length } from "./clock.js";

/** @import { Clock } from "./clock.js" */
/** @import { Interval } from "./types.js" */

const ROUND_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400, 172800, 345600, 604800];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/**
 * Returns the first of unit × 1, 2, 5, 10, 20, … that is not below least.
 * @param {bigint} least
 * @param {bigint} unit
 * @returns {bigint}
 */
const decimalStep = (least, unit) => [unit, 2n * unit, 5n * unit].find((step) => step >= least) ?? decimalStep(least, 10n * unit);

/**
 * Returns the shortest round length that cuts an interval into no more than so many parts.
 * @param {Clock} clock
 * @param {Interval} interval
 * @param {number} parts
 */
export function roundStep(clock, interval, parts) {
  const least = (length(interval) - 1n) / BigInt(Math.max(1, Math.floor(parts))) + 1n;
  if (!clock.hasUnit || least <= clock.second) return decimalStep(least, 1n);
  return ROUND_SECONDS.map((seconds) => BigInt(seconds) * clock.second).find((step) => step >= least) ?? decimalStep(least, clock.day);
}

/**
 * Returns the smallest interval of whole steps that holds two times.
 * @param {bigint} a
 * @param {bigint} b
 * @param {bigint} step
 * @returns {Interval}
 */
export const cover = (a, b, step) => ({ from: floor(a < b ? a : b, step), to: floor(a < b ? b : a, step) + step - 1n });

/**
 * Returns where a time lies: 0 at an interval's start, and 1 just after its end.
 * @param {Interval} interval
 * @param {bigint} t
 */
export const place = (interval, t) => Number(t - interval.from) / Number(length(interval));

/**
 * Returns the time at a place, or at the nearest end.
 * @param {Interval} interval
 * @param {number} x
 */
export function timeAt(interval, x) {
  const fine = 1_000_000;
  return interval.from + (length(interval) * BigInt(Math.floor(Math.min(Math.max(x * fine, 0), fine - 1)))) / BigInt(fine);
}

/**
 * Returns round times within an interval, each with a label.
 * @param {Clock} clock
 * @param {Interval} interval
 * @param {number} pixels the length of the axis
 * @returns {[bigint, string][]}
 */
export function marks(clock, interval, pixels) {
  const [first, last] = [clock.date(interval.from), clock.date(interval.to)];
  const datedLetters = length(interval) < 20n * clock.second ? 12 : 6;
  const room = pixels / (7 * (first && last ? datedLetters : clock.number(interval.to).length) + 16);
  const step = roundStep(clock, interval, room);
  if (first && last && step > 7n * clock.day) return monthMarks(clock, first, last, room);
  const monday = step === 7n * clock.day && clock.hasUnit ? 4n * clock.day : 0n;
  /** @type {[bigint, string][]} */
  const all = [];
  for (let t = floor(interval.from - monday + step - 1n, step) + monday; t <= interval.to; t += step) all.push([t, label(clock, t, step)]);
  return all;
}

/**
 * @param {Clock} clock
 * @param {bigint} t
 * @param {bigint} step
 */
function label(clock, t, step) {
  const date = clock.date(t);
  if (!date) return clock.number(t);
  if (t % clock.day === 0n) return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
  if (step < clock.second && t % clock.second !== 0n) return clock.human(t).slice(16);
  return clock.human(t).slice(11, step < 60n * clock.second ? 19 : 16);
}

/**
 * @param {Clock} clock
 * @param {Date} first
 * @param {Date} last
 * @param {number} room for how many labels
 */
function monthMarks(clock, first, last, room) {
  const MILLISECONDS_IN_MONTH = 2.63e9;
  const least = BigInt(Math.ceil((last.getTime() - first.getTime()) / MILLISECONDS_IN_MONTH / Math.max(1, room)));
  const every = Number([1n, 2n, 3n, 6n].find((months) => months >= least) ?? decimalStep(least, 12n));
  /** @type {[bigint, string][]} */
  const all = [];
  for (let month = Math.floor((12 * first.getUTCFullYear()) / every) * every; ; month += every) {
    const date = new Date(0);
    date.setUTCFullYear(0, month);
    if (date > last) return all;
    const year = month % 12 === 0 || all.length === 0 ? ` ${date.getUTCFullYear()}` : "";
    if (date >= first) all.push([BigInt(date.getTime() / 1000) * clock.second, every < 12 ? MONTHS[month % 12] + year : year]);
  }
}
