// The share that is served over time, with a curve for each priority.

import { axis, grid, timeAxis } from "./axes.js";
import { element, refill, shape } from "./dom.js";
import { moment } from "./words.js";

/** @import {Clock, Curve} from "./types.js" */

const BOX = { left: 40, top: 8, right: 384, bottom: 116 };
// From dark to light, so that the order shows without colour; none of them is a route's.
const COLOURS = ["#2d0a4e", "#c2410c", "#0e9aa7", "#8c6bb1", "#b59a00", "#8a949e"];

export class ProgressPlot {
  #cursor = shape("line", { class: "now", y1: BOX.top, y2: BOX.bottom });
  #across = axis([0, 1], [BOX.left, BOX.right], 1, String);

  /**
   * @param {HTMLElement} frame which the plot fills
   * @param {Clock} clock
   */
  constructor(frame, clock) {
    this.frame = frame;
    this.clock = clock;
  }

  /**
   * @param {Curve[]} curves
   * @param {Curve[]} rivals today's, which are dashed
   * @param {[number, number]} hours
   */
  draw(curves, rivals, hours) {
    const x = (this.#across = timeAxis(hours, [BOX.left, BOX.right], this.clock, 6));
    const y = axis([0, 1], [BOX.bottom, BOX.top], 0.5, (share) => `${100 * share}%`);
    /** @type {(curve: Curve, stroke: string, kind: string) => SVGElement} */
    const path = ({ times, shares }, stroke, kind) => {
      const steps = times.map((time, index) => `H${x.place(time).toFixed(1)}V${y.place(shares[index]).toFixed(1)}`);
      return shape("path", { class: kind, stroke, d: `M${BOX.left} ${BOX.bottom}${steps.join("")}H${BOX.right}` });
    };
    const svg = shape("svg", { class: "plot", viewBox: "0 0 400 136", "aria-hidden": true }, ...grid(x, y, BOX));
    const key = element("ul", { class: "curves" });
    curves.forEach((curve, index) => {
      const [colour, rival] = [COLOURS[index % COLOURS.length], rivals.find((each) => each.label === curve.label)];
      const due = x.place(curve.deadline ?? Infinity);
      if (due <= BOX.right) svg.append(shape("path", { class: "due", stroke: colour, d: `M${due} ${BOX.top}V${BOX.bottom}` }));
      svg.append(...(rival ? [path(rival, colour, "curve rival")] : []), path(curve, colour, "curve"));
      const words = `${curve.label}: ${this.#outcome(curve)}${rival ? ` (today, dashed: ${this.#outcome(rival)})` : ""}`;
      key.append(element("li", {}, element("i", { style: `background:${colour}` }), words));
    });
    svg.append(this.#cursor);
    refill(this.frame, [svg, key]);
  }

  /** @param {number} time */
  showTime(time) {
    for (const end of ["x1", "x2"]) this.#cursor.setAttribute(end, String(time < Infinity ? this.#across.place(time) : -9));
  }

  /** @param {Curve} curve */
  #outcome({ times, shares }) {
    const [time, share] = [times.at(-1), shares.at(-1)];
    if (time === undefined || share === undefined) return "not served";
    const howMuch = share < 1 ? `${Math.floor(100 * share)}% done` : "done";
    return `${howMuch} ${this.clock.hasClock ? "at" : "after"} ${moment(time, this.clock)}`;
  }
}
