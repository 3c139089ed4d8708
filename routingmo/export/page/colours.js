// Which route gets which colour.

import { boxAround } from "./geometry.js";
import { servedBy } from "./routes.js";

/** @import {Route} from "./types.js" */

const SQUARES_A_SIDE = 2; // of the usual district; routes that serve in one square are neighbours

/**
 * The first routes take the palette in order. Each further one takes the colour that its neighbours have least.
 * @param {Route[]} routes
 * @param {string[]} palette
 */
export function colourApart(routes, palette) {
  const served = routes.map(servedBy);
  const { left, top, right, bottom } = boxAround(served.flat().map((line) => line.points[0]));
  const side = Math.max(right - left, bottom - top, 1) / Math.sqrt(routes.length) / SQUARES_A_SIDE;
  /** @type {Map<string, string[]>} */
  const present = new Map(); // the colours in each square of the map
  const uses = new Map(palette.map((colour) => [colour, 0]));
  routes.forEach((route, index) => {
    const squares = new Set(served[index].map((line) => String(line.points[0].map((part) => Math.floor(part / side)))));
    const clashes = new Map(uses);
    if (index >= palette.length) {
      for (const colour of [...squares].flatMap((square) => present.get(square) ?? [])) count(clashes, colour, routes.length);
    }
    count(uses, (route.colour = least(clashes)), 1);
    for (const square of squares) present.set(square, [...(present.get(square) ?? []), route.colour]);
  });
}

/**
 * Gives each route the colour of its like among the `models`: the one of its name, or that serves most of the same.
 * @param {Route[]} routes
 * @param {Route[]} models
 * @param {string[]} palette
 */
export function colourAlike(routes, models, palette) {
  const owners = new Map(models.flatMap((model) => servedBy(model).map((line) => /** @type {const} */ ([line, model]))));
  const pairs = routes.flatMap((route) => {
    const shared = new Map(models.map((model) => [model, route.facts.name && model.title === route.title ? 1e9 : 0]));
    for (const line of servedBy(route)) count(shared, owners.get(line), 1);
    return [...shared].map(([model, likeness]) => ({ route, model, likeness }));
  });
  const [paired, uses] = [new Set(), new Map(palette.map((colour) => [colour, 0]))];
  for (const { route, model } of pairs.sort((a, b) => b.likeness - a.likeness)) {
    if (paired.has(route) || paired.has(model)) continue;
    paired.add(route).add(model);
    count(uses, (route.colour = model.colour), 1);
  }
  for (const route of routes) if (!paired.has(route)) count(uses, (route.colour = least(uses)), 1);
}

/**
 * @template Key
 * @param {Map<Key, number>} counts
 * @param {Key | undefined} key
 * @param {number} more
 */
function count(counts, key, more) {
  if (key !== undefined) counts.set(key, (counts.get(key) ?? 0) + more);
}

/** @param {Map<string, number>} counts */
function least(counts) {
  return [...counts].reduce((best, each) => (each[1] < best[1] ? each : best))[0];
}
