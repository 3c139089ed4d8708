// Figures as text.

/** @import {Clock, Unit} from "./types.js" */

const EXACT_BELOW = 600; // seconds; a longer time is given to the minute

/** @param {number} value */
const two = (value) => String(value).padStart(2, "0");

/** @param {number} seconds */
export function duration(seconds, isExact = false) {
  const whole = seconds >= EXACT_BELOW && !isExact ? 60 * Math.round(seconds / 60) : Math.round(seconds);
  const [hours, minutes, rest] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  if (whole < 60) return `${rest}s`;
  return (hours ? `${hours}h${two(minutes)}m` : `${minutes}m`) + (rest ? `${two(rest)}s` : "");
}

/**
 * @param {number} value
 * @param {Unit} unit
 */
export function figure(value, unit = "number", isExact = false) {
  if (unit === "time") return duration(value, isExact);
  if (unit === "money") return value.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  const digits = Math.abs(value) < 1000 ? { maximumSignificantDigits: 5 } : { maximumFractionDigits: +isExact };
  return value.toLocaleString("en", digits);
}

/**
 * A length of time.
 * @param {number} value
 * @param {Clock} clock
 */
export function span(value, clock) {
  return figure(value, clock.isTimed ? "time" : "number");
}

/**
 * A time of day, or without a clock the time since the start.
 * @param {number} value
 * @param {Clock} clock
 */
export function moment(value, clock) {
  if (!(clock.isTimed && clock.hasClock)) return span(value, clock);
  const minutes = Math.round(value / 60);
  return `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`;
}

/** @param {number} metres */
export function distance(metres) {
  return metres < 1000 ? `${metres} m` : `${(metres / 1000).toFixed(1)} km`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
