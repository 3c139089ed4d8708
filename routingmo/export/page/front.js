// The front as a plot. A third objective shades the points.

import { axis, caption, grid, roundStep } from "./axes.js";
import { element, refill, shape } from "./dom.js";
import { gap } from "./geometry.js";
import { figure } from "./words.js";

/** @import {Measure, PlanData, Point} from "./types.js" */

const BOX = { left: 62, top: 24, right: 386, bottom: 168 };
const LEAST_SPAN = 0.02; // of an axis, as a share of its values: a change that nobody notices must not fill the plot
const FURTHEST_BOUND = 2; // times the span of the plans
/** @type {Record<string, number>} */
const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/**
 * The steps that no plan can cross, with the shaded area beyond them.
 * @param {Point[]} corners from left to right
 * @param {boolean} hasRoom for its key
 */
function boundLine(corners, hasRoom) {
  const { left, top, right, bottom } = BOX;
  if (!corners.some(([x]) => x > left) && !corners.some(([, y]) => y < bottom)) return [];
  const steps = corners.map(([x, y]) => `H${Math.min(Math.max(x, left), right)}V${Math.min(Math.max(y, top), bottom)}`).join("");
  const line = `M${Math.min(Math.max(corners[0][0], left), right)} ${top}${steps}H${right}`;
  const words = "no plan can be in the grey area";
  return [
    shape("path", { class: "impossible", d: `${line}V${bottom}H${left}V${top}z` }, shape("title", {}, words)),
    shape("path", { class: "bound", d: line }),
    caption(hasRoom ? words : "", [400, 12], "end"),
  ];
}

export class FrontPlot {
  /** @type {Point[]} */
  #points = [];
  #chosen = 0;

  /**
   * @param {HTMLElement} frame which the plot fills
   * @param {{plans: PlanData[], measures: Measure[], objectives: string[], bounds: Record<string, Point[]>}} front
   * @param {(index: number) => void} choose is told which plan the user picks
   */
  constructor(frame, { plans, measures, objectives, bounds }, choose) {
    this.bounds = bounds;
    this.plans = plans;
    this.measures = measures;
    this.isShaded = objectives.length > 2;
    this.menus = [0, 1, 2].map((index) => {
      const options = measures.map((measure) => element("option", {}, measure.words));
      const menu = element("select", { onchange: () => this.draw(this.#chosen) }, ...options);
      menu.selectedIndex = index < measures.length ? index : 0;
      return menu;
    });
    const slider = { role: "slider", "aria-label": "Plan", "aria-valuemin": 1, "aria-valuemax": plans.length };
    this.svg = shape("svg", { class: "plot", viewBox: "0 0 400 206", tabindex: 0, ...slider });
    const labels = ["Across", "Up", "Shade"].map((words, index) => element("label", {}, words, this.menus[index]));
    refill(frame, [...(this.isShaded ? [element("div", { class: "menus" }, ...labels)] : []), this.svg]);
    this.svg.onclick = (event) => choose(this.#nearest(event));
    this.svg.onkeydown = (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      choose(Math.min(Math.max(this.#chosen + ARROWS[event.key], 0), plans.length - 1));
    };
  }

  /** @param {number} chosen the index of a plan */
  draw(chosen) {
    const corners = this.bounds[[0, 1].map((menu) => this.measures[this.menus[menu].selectedIndex].name).join()] ?? [];
    const x = this.#scale(0, [BOX.left, BOX.right], corners[0]?.[0]);
    const y = this.#scale(1, [BOX.bottom, BOX.top], corners.at(-1)?.[1]);
    const shade = this.isShaded ? this.#scale(2, [18, 82]) : null;
    this.#chosen = chosen;
    this.#points = this.plans.map((_, index) => [x.placeOf(index), y.placeOf(index)]);
    const marks = this.plans.map((plan, index) => {
      const [cx, cy] = this.#points[index];
      const title = shape("title", {}, `${plan.title}: ${x.text(x.values[index])}, ${y.text(y.values[index])}`);
      if (plan.isStart) return shape("path", { class: "start", d: `M${cx} ${cy - 7}l7 7-7 7-7-7z` }, title);
      const fill = shade ? `hsl(204 85% ${shade.placeOf(index)}%)` : plan.isListed ? "#0072b2" : "#8bb8d4";
      return shape("circle", { class: "plan", cx, cy, r: plan.isListed ? 4.5 : 3, fill }, title);
    });
    const [cx, cy] = this.#points[chosen];
    refill(this.svg, [
      ...grid(x, y, BOX),
      caption(x.title, [(BOX.left + BOX.right) / 2, BOX.bottom + 33], "middle", "title"),
      caption(shade ? y.words : y.title, [0, 12], "start", "title"),
      caption(shade ? `dark ${shade.text(shade.least)}, pale ${shade.text(shade.most)}` : "", [400, 12], "end"),
      ...boundLine(corners.map(([across, up]) => [x.place(across), y.place(up)]), !shade),
      ...marks,
      ...this.#numbers(),
      shape("circle", { class: "chosen", cx, cy, r: 8 }),
    ]);
    this.svg.setAttribute("aria-valuenow", String(chosen + 1));
    this.svg.setAttribute("aria-valuetext", this.plans[chosen].title);
  }

  /** Of the plans that really differ, where there is room. */
  #numbers() {
    /** @type {Point[]} */
    const taken = [];
    const listed = [...this.plans.keys()].filter((index) => this.plans[index].isListed);
    return [this.#chosen, ...listed].flatMap((index) => {
      const [x, y] = this.#points[index];
      if (taken.some((other) => Math.abs(other[0] - x) < 40 && Math.abs(other[1] - y) < 16)) return [];
      taken.push([x, y]);
      const [words, isAtEdge] = [this.plans[index].isStart ? "today" : String(index + 1), x > BOX.right - 30];
      return [caption(words, [x + (isAtEdge ? -11 : 11), y - 5], isAtEdge ? "end" : "start", "title")];
    });
  }

  /** @param {MouseEvent} event */
  #nearest(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM()?.inverse());
    const gaps = this.#points.map((point) => gap(point, [x, y]));
    return gaps.indexOf(Math.min(...gaps));
  }

  /**
   * @param {number} menu which chooses its measure
   * @param {[number, number]} places
   * @param {number} bound which the axis reaches down to, unless the plans would then be crowded
   */
  #scale(menu, places, bound = Infinity) {
    const { name, words, unit, sign } = this.measures[this.menus[menu].selectedIndex];
    const values = this.plans.map((plan) => plan.values[name] ?? NaN);
    const [least, most] = [Math.min, Math.max].map((pick) => pick(...values.filter(Number.isFinite)));
    const own = Math.max(most - least, LEAST_SPAN * Math.abs(least));
    const low = least - bound <= FURTHEST_BOUND * own ? Math.min(least, bound) : least;
    const span = Math.max(most - low, own) || 1;
    const step = Math.max(roundStep(span / 4.5, unit === "time"), +(name === "vehicles"));
    /** @param {number} value */
    const text = (value) => figure(value, unit);
    /** @param {number} value */
    const tick = (value) => figure(value, unit === "money" ? "number" : unit, true).replace(/h00m$/, "h");
    const scale = axis([(low + most) / 2 - 0.58 * span, (low + most) / 2 + 0.58 * span], places, step, tick);
    /** @param {number} index */
    const placeOf = (index) => (Number.isFinite(values[index]) ? scale.place(values[index]) : -99);
    return { ...scale, words, values, least, most, text, placeOf, title: `${words} (${sign > 0 ? "less" : "more"} is better)` };
  }
}
