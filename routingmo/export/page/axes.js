// Scales with round ticks, and the grid of a plot.

import { shape } from "./dom.js";
import { moment } from "./words.js";

/** @import {Box, Clock, Point} from "./types.js" */

/**
 * @typedef {object} Axis
 * @property {(value: number) => number} place
 * @property {{value: number, label: string}[]} ticks
 */

const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600];

/**
 * The smallest round number that is no less than `least`.
 * @param {number} least
 * @returns {number}
 */
export function roundStep(least, isTime = false) {
  if (isTime) return CLOCK_STEPS.find((step) => step >= least) ?? 3600 * roundStep(least / 3600);
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/**
 * Lays the values from `low` to `high` out between the places `from` and `to`.
 * @param {[number, number]} values
 * @param {[number, number]} places
 * @param {number} step between ticks
 * @param {(value: number) => string} label
 * @returns {Axis}
 */
export function axis([low, high], [from, to], step, label) {
  const ticks = [];
  for (let count = Math.ceil(Math.max(low, 0) / step); count * step <= high; count++) {
    ticks.push({ value: count * step, label: label(count * step) });
  }
  return { ticks, place: (value) => from + ((value - low) / (high - low || 1)) * (to - from) };
}

/**
 * @param {[number, number]} hours
 * @param {[number, number]} places
 * @param {Clock} clock
 * @param {number} most ticks
 */
export function timeAxis(hours, places, clock, most) {
  const least = Math.max((hours[1] - hours[0] || 1) / most, clock.isTimed && clock.hasClock ? 60 : 0);
  return axis(hours, places, roundStep(least, clock.isTimed), (value) => moment(value, clock).replace(/(?<=h)00m$|(?<=^0)s/, ""));
}

/**
 * @param {string} words
 * @param {Point} at
 * @param {"start" | "middle" | "end"} anchor
 */
export function caption(words, [x, y], anchor, kind = "") {
  return shape("text", { x, y, "text-anchor": anchor, class: kind }, words);
}

/**
 * @param {Axis} across
 * @param {Axis} up
 * @param {Box} box
 */
export function grid(across, up, { left, top, right, bottom }) {
  return [
    ...across.ticks.flatMap(({ value, label }) => {
      const x = across.place(value);
      return [shape("line", { x1: x, x2: x, y1: top, y2: bottom }), caption(label, [x, bottom + 15], "middle")];
    }),
    ...up.ticks.flatMap(({ value, label }) => {
      const y = up.place(value);
      return [shape("line", { x1: left, x2: right, y1: y, y2: y }), caption(label, [left - 5, y + 4], "end")];
    }),
  ];
}
