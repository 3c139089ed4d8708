// A row for each vehicle, which shows when it serves, drives, waits, rests and unloads.

import { timeAxis } from "./axes.js";
import { element, refill, shape } from "./dom.js";
import { capitalised, counted, distance, figure, moment, span } from "./words.js";

/** @import {Action, Clock, Route} from "./types.js" */

/** @type {Record<Action, string>} */
const WORDS = { serve: "serving", drive: "driving", wait: "waiting", break: "break", unload: "unloading" };
const ACTIONS = /** @type {Action[]} */ (Object.keys(WORDS));
const PIXELS_FOR_A_TICK = 62;
const MOST_TIMES_TOLD = 6; // of breaks or unloadings

export class Timeline {
  /** @type {Map<Route, HTMLElement>} */
  #rows = new Map();
  #ticks = element("span", { class: "ticks" });
  #note = element("p", { class: "particulars" });
  /** @type {[number, number]} */
  #hours = [0, 0];

  /**
   * @param {{axis: HTMLElement, rows: HTMLElement, key: HTMLElement}} frames
   * @param {Clock} clock
   * @param {(route: Route) => void} choose is told which row the user presses
   */
  constructor(frames, clock, choose) {
    this.frames = frames;
    this.clock = clock;
    this.choose = choose;
    refill(frames.axis, [element("span"), this.#ticks]);
    new ResizeObserver(() => this.#drawTicks()).observe(this.#ticks);
  }

  /**
   * @param {{title: string, routes: Route[]}[]} groups a title may be empty
   * @param {[number, number]} hours
   */
  draw(groups, hours) {
    const routes = groups.flatMap((group) => group.routes);
    this.#hours = hours;
    this.#rows = new Map(routes.map((route) => [route, this.#row(route)]));
    const parts = groups.flatMap((group) => [
      ...(group.title ? [element("h3", {}, group.title)] : []),
      ...(group.routes.length ? group.routes.map((route) => this.#rows.get(route) ?? "") : ["No route."]),
    ]);
    refill(this.frames.rows, parts);
    const done = ACTIONS.filter((action) => routes.some(({ steps }) => steps.some((step) => step.action === action)));
    refill(this.frames.key, done.map((action) => element("span", {}, element("i", { class: action }), WORDS[action])));
    this.#drawTicks();
  }

  /** @param {Route | null} chosen whose particulars are told */
  press(chosen) {
    for (const [route, row] of this.#rows) row.setAttribute("aria-pressed", String(route === chosen));
    this.#note.remove();
    if (chosen) this.#rows.get(chosen)?.after(refill(this.#note, [this.#particulars(chosen)]));
  }

  /** @param {number} time */
  showTime(time) {
    this.frames.rows.style.setProperty("--now", time < Infinity ? `${this.#percent(time)}%` : "-999%");
  }

  /** @param {number} time */
  #percent(time) {
    return +((100 * (time - this.#hours[0])) / (this.#hours[1] - this.#hours[0] || 1)).toFixed(3);
  }

  #drawTicks() {
    const most = Math.max(this.#ticks.clientWidth / PIXELS_FOR_A_TICK, 2);
    const { ticks, place } = timeAxis(this.#hours, [0, 100], this.clock, most);
    refill(this.#ticks, ticks.map(({ value, label }) => element("span", { style: `left:${place(value)}%` }, label)));
  }

  /** @param {Route} route */
  #row(route) {
    const { vehicle, load, metres } = route.facts;
    const length = (metres.serve ?? 0) + (metres.drive ?? 0);
    const extra = this.clock.isTimed && length ? distance(length) : load ? `load ${figure(load)}` : "";
    const about = { title: this.#particulars(route), "aria-label": `${route.title}. ${this.#particulars(route)}` };
    return element(
      "button",
      { class: "row", onclick: () => this.choose(route), ...about },
      element("span", { class: "who" }, route.title, " ", element("small", {}, vehicle)),
      this.#track(route),
      element("span", { class: "sum" }, span(route.end - route.start, this.clock), " ", element("small", {}, extra)),
    );
  }

  /**
   * Serving is one path, since a route may turn to it thousands of times.
   * @param {Route} route
   */
  #track(route) {
    const serving = spells(route, "serve").map(([from, to]) => `M${this.#percent(from)} 0H${this.#percent(to)}V1H${this.#percent(from)}z`);
    const svg = shape("svg", { viewBox: "0 0 100 1", preserveAspectRatio: "none" }, shape("path", { d: serving.join("") }));
    /** @type {(action: Action, spell: [number, number]) => HTMLElement} */
    const block = (action, [from, to]) => {
      const style = `left:${this.#percent(from)}%;width:${this.#percent(to) - this.#percent(from)}%`;
      const title = `${capitalised(WORDS[action])}, ${this.#during([from, to])}`;
      return element("i", { class: action, style, ...(action === "drive" ? {} : { title }) });
    };
    const track = element("span", { class: "track", style: `color:${route.colour}` }, block("drive", [route.start, route.end]), svg);
    for (const action of /** @type {Action[]} */ (["wait", "break", "unload"])) {
      for (const spell of spells(route, action)) track.append(block(action, spell));
    }
    return track;
  }

  /** @param {[number, number]} spell */
  #during([from, to]) {
    return `${moment(from, this.clock)} to ${moment(to, this.clock)}`;
  }

  /**
   * All that the row shows, in words.
   * @param {Route} route
   */
  #particulars(route) {
    const { vehicle, load, time, metres } = route.facts;
    const facts = [
      vehicle,
      this.clock.hasClock ? this.#during([route.start, route.end]) : span(route.end - route.start, this.clock),
      route.calls.length && counted(route.calls.length, "stop"),
      load && `load ${figure(load)}`,
    ];
    const work = ACTIONS.filter((action) => time[action]).map((action) => {
      const starts = action === "break" || action === "unload" ? spells(route, action) : [];
      const when = starts.length <= MOST_TIMES_TOLD ? starts.map(([from]) => moment(from, this.clock)).join(", ") : "";
      const more = metres[action] ? ` (${distance(metres[action])})` : when && ` (at ${when})`;
      return `${WORDS[action]} ${span(time[action] ?? 0, this.clock)}${more}`;
    });
    return [facts.filter(Boolean).join(", "), capitalised(work.join(", "))].filter(Boolean).join(". ") + ".";
  }
}

/**
 * The stretches of time in which a route does one thing without a pause.
 * @param {Route} route
 * @param {Action} action
 */
function spells({ steps, end }, action) {
  /** @type {[number, number][]} */
  const found = [];
  for (const step of steps.filter((each) => each.action === action && each.start <= end + 1e-6 * end)) {
    const last = found.at(-1);
    if (last?.[1] === step.start) last[1] = Math.min(step.end, end);
    else found.push([step.start, Math.min(step.end, end)]);
  }
  return found;
}
