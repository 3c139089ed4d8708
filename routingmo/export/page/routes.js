// From the packed data to the ground and the routes on it.

import { lineOf } from "./geometry.js";

/** @import {Action, Data, Ground, Line, PlanData, Point, Route, RouteData, Step} from "./types.js" */

/** @type {Action[]} */
const ACTIONS = ["drive", "serve", "unload", "wait", "break"];
const TICKS = 1e6; // in a route's duration

/** @param {number[]} changes */
function decoded(changes) {
  /** @type {Point[]} */
  const points = [];
  for (let index = 0, x = 0, y = 0; index < changes.length; index += 2) {
    points.push([(x += changes[index]), (y += changes[index + 1])]);
  }
  return points;
}

/**
 * @param {Data} data
 * @returns {Ground}
 */
export function groundOf(data) {
  const lines = data.lines.map((line) => lineOf(decoded(line)));
  const [dots, depots, sites] = [data.dots, data.depots, data.sites].map((places) => places.flatMap(decoded));
  const leftOut = data.leftOut.map((street) => lineOf(decoded(street.line)));
  const { names, metresPerUnit } = data;
  return { lines, streets: lines.slice(0, data.streets), names, leftOut, dots, depots, sites, metresPerUnit };
}

/**
 * The routes of a plan on one day, or on all if `day` is null. They have no colours yet.
 * @param {Data} data
 * @param {Ground} ground
 * @param {PlanData} plan
 * @param {number | null} day
 * @returns {Route[]}
 */
export function routesOf(data, ground, plan, day) {
  return plan.routes.flatMap((index, position) => {
    const [facts, number] = [data.routes[index], position + 1];
    if (day !== null && facts.day !== day) return [];
    const [start, end] = [facts.leavesAt, facts.leavesAt + (data.patrolShift ?? facts.duration)];
    const calls = Array.from({ length: facts.calls.length / 2 }, (_, call) => {
      const { label, at } = data.bins[facts.calls[2 * call]];
      return { label, at, start: start + (facts.calls[2 * call + 1] * facts.duration) / TICKS };
    });
    const [title, steps] = [facts.name || `Route ${number}`, stepsOf(facts, ground.lines)];
    return [{ number, title, badge: facts.name || String(number), colour: "", start, end, steps, calls, facts }];
  });
}

/**
 * @param {RouteData} route
 * @param {Line[]} lines
 * @returns {Step[]}
 */
function stepsOf(route, lines) {
  let end = route.leavesAt;
  return route.steps.map((code, index) => {
    const start = end;
    end += (route.ticks[index] * route.duration) / TICKS;
    return { line: lines[code >> 4], isBackward: Boolean(code & 8), action: ACTIONS[code & 7], start, end };
  });
}

/** @param {Route} route */
export function servedBy(route) {
  return route.steps.filter((step) => step.action === "serve").map((step) => step.line);
}

/**
 * From the first departure to the last return.
 * @param {Route[]} routes
 * @returns {[number, number]}
 */
export function hoursOf(routes) {
  if (!routes.length) return [0, 0];
  return [Math.min(...routes.map((route) => route.start)), Math.max(...routes.map((route) => route.end))];
}
