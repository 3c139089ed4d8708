// Which part of the ground is seen. Maps that share a viewport move together.

import { gap } from "./geometry.js";

/** @import {Box, Point} from "./types.js" */

const PADDING = 22; // pixels around what is fitted
const ZOOM_STEP = 1.6;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

/** Sends the event "move" after each change. */
export class Viewport extends EventTarget {
  /** @type {Point} */
  centre = [0, 0];
  scale = 1; // pixels for a unit of the ground
  isFitted = true; // until the user moves it
  #fitted = 1;

  /**
   * @param {Box} box
   * @param {HTMLElement} frame in which it must fit
   */
  fit({ left, top, right, bottom }, frame) {
    const room = [frame.clientWidth, frame.clientHeight].map((size) => Math.max(size - 2 * PADDING, 50));
    this.#fitted = Math.min(room[0] / Math.max(right - left, 1), room[1] / Math.max(bottom - top, 1));
    this.#move([(left + right) / 2, (top + bottom) / 2], this.#fitted, true);
  }

  /**
   * @param {number} factor
   * @param {Point} fixed the pixel that stays where it is, counted from the middle
   */
  zoom(factor, [x, y] = [0, 0]) {
    const scale = Math.min(Math.max(this.scale * factor, this.#fitted / 8), this.#fitted * 500);
    const shift = 1 / this.scale - 1 / scale;
    this.#move([this.centre[0] + x * shift, this.centre[1] + y * shift], scale);
  }

  /** @param {number} steps in; out if negative */
  zoomBy(steps) {
    this.zoom(ZOOM_STEP ** steps);
  }

  /** @param {Point} pixels to the right and down */
  pan([right, down]) {
    this.#move([this.centre[0] - right / this.scale, this.centre[1] - down / this.scale], this.scale);
  }

  /**
   * @param {Point} centre
   * @param {number} scale
   */
  #move(centre, scale, isFitted = false) {
    Object.assign(this, { centre, scale, isFitted });
    this.dispatchEvent(new Event("move"));
  }
}

/**
 * @param {MouseEvent} event
 * @param {HTMLElement} frame
 * @returns {Point}
 */
export function fromMiddle(event, frame) {
  const { x, y, width, height } = frame.getBoundingClientRect();
  return [event.clientX - x - width / 2, event.clientY - y - height / 2];
}

/**
 * Lets the mouse, two fingers and the keyboard move a viewport.
 * @param {Viewport} viewport
 * @param {HTMLElement} frame
 */
export function steer(viewport, frame) {
  /** @type {Map<number, Point>} */
  const held = new Map();
  frame.onwheel = (event) => {
    event.preventDefault();
    viewport.zoom(Math.exp(-event.deltaY / (event.deltaMode ? 12 : 400)), fromMiddle(event, frame));
  };
  frame.onpointerdown = (event) => {
    frame.setPointerCapture(event.pointerId);
    held.set(event.pointerId, fromMiddle(event, frame));
  };
  frame.onpointerup = frame.onpointercancel = (event) => held.delete(event.pointerId);
  frame.onpointermove = (event) => {
    const before = held.get(event.pointerId);
    if (!before) return;
    const [now, other] = [fromMiddle(event, frame), [...held.values()].find((finger) => finger !== before)];
    if (other) viewport.zoom(gap(now, other) / (gap(before, other) || 1), other);
    else viewport.pan([now[0] - before[0], now[1] - before[1]]);
    held.set(event.pointerId, now);
  };
  frame.onkeydown = (event) => {
    const steps = { "+": 1, "=": 1, "-": -1 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(steps || event.key in ARROWS)) return;
    event.preventDefault();
    if (steps) viewport.zoomBy(steps);
    else viewport.pan(ARROWS[event.key]);
  };
}
