// A map of routes. It stacks four canvases, so that playback redraws little: ground, trails, signs and vehicles.

import { element } from "./dom.js";
import { gap, lineOf, overlap, passes } from "./geometry.js";
import { StreetNames } from "./names.js";
import { INK, Pen } from "./pen.js";
import { Trails } from "./trails.js";
import { fromMiddle, steer } from "./viewport.js";

/** @import {Box, District, Ground, Line, Point, Route} from "./types.js" */
/** @import {Viewport} from "./viewport.js" */

/**
 * @typedef {object} Scene
 * @property {Route[]} routes
 * @property {District[]} districts
 * @property {Line[]} unserved
 * @property {string} unservedColour
 * @property {boolean} hasNames
 */

const MOST_DRAWN_LIVE = 600; // lines; the picture of a larger map is only shifted while it moves
const SETTLE = 140; // milliseconds after the last move, when it is drawn afresh
const POINTING = 6; // pixels
const [STREET, PLACE] = ["#cfd2cc", "#b9bdb6"];
/** @type {Point[]} */
const SQUARE = [[-7, -7], [7, -7], [7, 7], [-7, 7]];
/** @type {Point[]} */
const TRIANGLE = [[0, -10], [9, 7], [-9, 7]];

export class StreetMap {
  /** @type {Scene} */
  #scene = { routes: [], districts: [], unserved: [], unservedColour: "", hasNames: true };
  /** @type {{trails: Trails, vehicles: Pen} | undefined} */
  #drawn;
  #time = Infinity;
  #layers = Array.from({ length: 4 }, () => element("canvas"));
  #stack = element("div", { class: "layers" }, ...this.#layers);
  #frameRequest = 0;
  #settling = 0;

  /**
   * @param {HTMLElement} frame which the map fills
   * @param {Ground} ground
   * @param {Viewport} viewport
   */
  constructor(frame, ground, viewport) {
    this.frame = frame;
    this.ground = ground;
    this.viewport = viewport;
    this.names = new StreetNames(ground.streets, ground.names);
    frame.prepend(this.#stack);
    steer(viewport, frame);
    frame.addEventListener("mousemove", (event) => event.buttons || (frame.title = this.#describe(event)));
    viewport.addEventListener("move", () => this.#follow());
    new ResizeObserver(() => this.#redraw()).observe(frame);
  }

  /** @param {Scene} scene */
  show(scene) {
    this.#scene = scene;
    this.#redraw();
  }

  /** @param {number} time up to which the routes are drawn; Infinity for all, without vehicles */
  showTime(time) {
    this.#time = time;
    if (!this.#frameRequest) this.#drawTime();
  }

  /** The points of the scene that a view of all of it must hold. */
  landmarks() {
    const [{ routes, unserved }, { depots, sites, dots }] = [this.#scene, this.ground];
    const lines = new Set([...routes.flatMap((route) => route.steps.map((step) => step.line)), ...unserved]);
    return [...[...lines].flatMap((line) => line.points), ...depots, ...sites, ...dots];
  }

  #follow() {
    if (!this.#drawn || this.ground.lines.length <= MOST_DRAWN_LIVE) return this.#redraw();
    const [before, { centre, scale }] = [this.#drawn.vehicles, this.viewport];
    const [x, y] = [0, 1].map((axis) => (before.centre[axis] - centre[axis]) * scale);
    this.#stack.style.transform = `translate(${x}px, ${y}px) scale(${scale / before.scale})`;
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => this.#redraw(), SETTLE);
  }

  #redraw() {
    this.#frameRequest ||= requestAnimationFrame(() => {
      this.#frameRequest = 0;
      this.#drawn = undefined;
      if (this.frame.clientWidth) this.#draw();
    });
  }

  #draw() {
    const [below, middle, above, vehicles] = this.#layers.map((canvas) => new Pen(canvas, this.viewport));
    const trails = new Trails(middle, this.#scene.routes);
    this.#drawn = { trails, vehicles };
    this.#stack.style.transform = "";
    this.#drawGround(below, trails.width);
    this.#drawSigns(above, trails.width);
    this.#drawTime();
  }

  /**
   * @param {Pen} pen
   * @param {number} width of a served street
   */
  #drawGround(pen, width) {
    const [{ routes, districts, unserved, unservedColour }, { streets, dots, leftOut }] = [this.#scene, this.ground];
    for (const { rings, colour } of districts) pen.area(rings, `${colour}29`, `${colour}59`);
    pen.stroke(streets, STREET, Math.max(width / 2, 0.8));
    for (const dot of dots) pen.disc(dot, PLACE, 2.5);
    for (const { at } of routes.flatMap((route) => route.calls)) if (at) pen.disc(at, PLACE, width + 1);
    pen.stroke(leftOut, "#000", Math.max(0.7 * width, 1.2), { dashes: [0.1, 2 * width] });
    pen.stroke(unserved, `${unservedColour}4d`, width + 2);
    const arm = (width + 1) / pen.scale;
    const crosses = unserved.filter((line) => !line.length).flatMap(({ points: [[x, y]] }) =>
      [arm, -arm].map((rise) => lineOf([[x - arm, y - rise], [x + arm, y + rise]])),
    );
    pen.stroke(crosses, unservedColour, 1.5);
  }

  /**
   * @param {Pen} pen
   * @param {number} width of a served street
   */
  #drawSigns(pen, width) {
    const { depots, sites } = this.ground;
    const taken = [...depots, ...sites].map((place) => pen.badgeBox(place, ""));
    const inside = { left: 20, top: 40, right: pen.width - 20, bottom: pen.height - 20 };
    for (const { spots, title, colour } of this.#scene.districts) {
      const isFree = (/** @type {Box} */ box) => overlap(box, inside) && !taken.some((other) => overlap(box, other));
      const spot = spots.find((each) => isFree(pen.badgeBox(each, title)));
      if (!spot) continue;
      taken.push(pen.badgeBox(spot, title));
      pen.badge(spot, title, colour);
    }
    if (this.#scene.hasNames) this.names.draw(pen, width / 2 + 7, taken);
    for (const site of sites) pen.polygon(site, TRIANGLE, INK, 2);
    for (const depot of depots) pen.polygon(depot, SQUARE, INK, 2);
  }

  #drawTime() {
    if (!this.#drawn) return;
    const { trails, vehicles } = this.#drawn;
    trails.drawUntil(this.#time);
    vehicles.clear();
    const places = trails.drawUnderWay(vehicles, this.#time);
    if (this.#time === Infinity) return;
    trails.routes.forEach(({ badge, colour }, index) => {
      const place = places[index];
      if (place) vehicles.badge(place, badge, colour, true);
    });
  }

  /**
   * The stop or the street under the pointer, and who serves it.
   * @param {MouseEvent} event
   */
  #describe(event) {
    const [{ centre, scale }, { streets, names }, [x, y]] = [this.viewport, this.ground, fromMiddle(event, this.frame)];
    /** @type {Point} */
    const point = [centre[0] + x / scale, centre[1] + y / scale];
    for (const { calls, title } of this.#scene.routes) {
      const call = calls.find(({ at }) => at && gap(at, point) * scale < POINTING);
      if (call) return `${call.label}: ${title}`;
    }
    const index = streets.findIndex((street) => passes(street, point, POINTING / scale));
    const servers = this.#scene.routes.filter(({ steps }) =>
      steps.some((step) => step.line === streets[index] && step.action === "serve"),
    );
    return [names[index], servers.map((route) => route.title).join(", ")].filter(Boolean).join(": ");
  }
}
