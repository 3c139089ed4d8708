// The routes as lines with arrows. As time goes on only the new steps are drawn, which keeps a city's playback fluid.

import { cutAt, gap, lineOf } from "./geometry.js";

/** @import {Line, Point, Route, Step} from "./types.js" */
/** @import {Pen} from "./pen.js" */

const MOST_IN_DETAIL = 3000; // steps in view; more get neither dashes nor arrows
const SHORTEST_WITH_ARROW = 18; // pixels
const ROUNDING = 1e-6; // of a time
const DASHES = [4, 4];

/** @param {Step} step */
const endOf = (step) => step.end;

/**
 * How many of a route's items, which are in order, are no later than a time or than its end.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => number} at
 * @param {number} time
 * @param {Route} route
 */
function countUntil(items, at, time, route) {
  const latest = Math.min(time, route.end) * (1 + ROUNDING);
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (at(items[middle]) <= latest) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Trails {
  /** @type {Set<string>} */
  #arrows = new Set(); // the cells of the screen that have one
  #until = -Infinity;

  /**
   * @param {Pen} pen
   * @param {Route[]} routes
   */
  constructor(pen, routes) {
    this.pen = pen;
    this.routes = routes;
    const seen = routes.flatMap((route) => route.steps.map((step) => step.line)).filter((line) => pen.sees(line));
    this.isCrowded = seen.length > MOST_IN_DETAIL;
    this.width = Math.min(Math.max(Math.sqrt((pen.width * pen.height) / new Set(seen).size) / 10, 1), 5);
    this.arrowCell = routes.length > 1 ? 75 : 40;
  }

  /**
   * Draws the steps that are complete at a time.
   * @param {number} time
   */
  drawUntil(time) {
    if (time < this.#until) {
      this.pen.clear();
      this.#arrows.clear();
      this.#until = -Infinity;
    }
    /** @type {<Item>(items: Item[], at: (item: Item) => number, route: Route) => Item[]} */
    const added = (items, at, route) => items.slice(countUntil(items, at, this.#until, route), countUntil(items, at, time, route));
    const parts = this.routes.map((route) => ({ route, steps: added(route.steps, endOf, route) }));
    const order = this.isCrowded ? ["drive", "serve"] : ["serve", "drive"];
    for (const action of order) {
      for (const { route, steps } of parts) {
        this.#stroke(this.pen, steps.filter((step) => step.action === action), route.colour);
      }
    }
    for (const { route, steps } of parts) {
      for (const step of steps) this.#mark(step, route);
      const calls = added(route.calls, (call) => call.start, route);
      for (const { at } of calls) if (at) this.pen.disc(at, route.colour, this.width + 1);
    }
    this.#until = time;
  }

  /**
   * Draws the steps that are under way at a time, as far as they have come. Returns where each vehicle is.
   * @param {Pen} pen
   * @param {number} time
   */
  drawUnderWay(pen, time) {
    return this.routes.map((route) => {
      const done = countUntil(route.steps, endOf, time, route);
      const step = route.steps[done] ?? route.steps.at(-1);
      if (!step) return undefined;
      const share = Math.max(Math.min(time, route.end) - step.start, 0) / (step.end - step.start || 1);
      const points = cutAt(step.line, share, step.isBackward);
      if (done < route.steps.length) this.#stroke(pen, [{ ...step, line: lineOf(points), isBackward: false }], route.colour);
      return points.at(-1);
    });
  }

  /**
   * Driving is drawn to the right of the street, or it would hide under the serving.
   * @param {Pen} pen
   * @param {Step[]} steps
   * @param {string} colour
   */
  #stroke(pen, steps, colour) {
    /** @type {(action: string, isBackward: boolean) => Line[]} */
    const only = (action, isBackward) =>
      steps.filter((step) => step.action === action && step.isBackward === isBackward).map((step) => step.line);
    for (const isBackward of [false, true]) {
      const beside = { dashes: DASHES, aside: (isBackward ? -1 : 1) * (this.width / 2 + 1.5) };
      pen.stroke(only("serve", isBackward), colour, this.width);
      pen.stroke(only("drive", isBackward), colour, this.isCrowded ? 0.6 : 1.1, this.isCrowded ? {} : beside);
    }
  }

  /**
   * A dot for a stop, and an arrow on a street where the screen has room for one.
   * @param {Step} step
   * @param {Route} route
   */
  #mark({ line, action, isBackward }, { colour, calls }) {
    const { pen, width } = this;
    if (!line.length && action === "serve" && !calls.length) pen.disc(line.points[0], colour, width + 1);
    if (this.isCrowded || line.length * pen.scale < SHORTEST_WITH_ARROW || !pen.sees(line)) return;
    const [a, b] = cutAt(line, 0.55, isBackward).slice(-2);
    const cell = `${action} ${colour} ${pen.pixel(b).map((part) => Math.round(part / this.arrowCell))}`;
    if (this.#arrows.has(cell) || !gap(a, b)) return;
    this.#arrows.add(cell);
    const [size, aside] = action === "serve" ? [width + 2.5, 0] : [3, width / 2 + 1.5];
    /** @type {Point[]} */
    const corners = [[size, aside], [-size, aside + 0.8 * size], [-size, aside - 0.8 * size]];
    pen.polygon(b, corners, colour, 0.8, Math.atan2(b[1] - a[1], b[0] - a[0]));
  }
}
