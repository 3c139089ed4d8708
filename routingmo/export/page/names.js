// Street names along their streets: the longest streets first, and none on top of another.

import { between, gap, lineOf } from "./geometry.js";
import { FONT, INK } from "./pen.js";

/** @import {Box, Line, Point} from "./types.js" */
/** @import {Pen} from "./pen.js" */

// In pixels:
const STRIDE = 24; // between the places that are tried along a street
const REPEAT = 380; // the least distance between two labels of one name
const MOST_BEND = 5; // of the street under a label
const ROOM_FOR_A_NAME = 15000; // square pixels of map
const CELL = 12; // of the grid that remembers what is taken
const NARROWEST_LETTER = 4;

export class StreetNames {
  /**
   * @param {Line[]} streets
   * @param {string[]} names
   */
  constructor(streets, names) {
    /** @type {Map<string, Line[]>} */
    const sections = new Map();
    names.forEach((name, index) => {
      if (name && streets[index].length) listIn(sections, name).push(streets[index]);
    });
    this.chains = [...sections].flatMap(([name, lines]) => chainsOf(lines).map((line) => ({ name, line })));
    this.chains.sort((a, b) => b.line.length - a.line.length);
  }

  /**
   * @param {Pen} pen
   * @param {number} aside pixels from the middle of a street to that of its name
   * @param {Box[]} reserved pixels that must stay clear
   */
  draw(pen, aside, reserved) {
    const taken = new Set(reserved.flatMap(({ left, top, right, bottom }) => cellsAlong([left, (top + bottom) / 2], [right, (top + bottom) / 2])));
    /** @type {{name: string, at: Point}[]} */
    const labels = [];
    Object.assign(pen.context, { font: `11px ${FONT}`, fillStyle: INK, strokeStyle: "#ffffffe6", lineWidth: 3.5 });
    for (const { name, line } of this.chains) {
      if (labels.length * ROOM_FOR_A_NAME > pen.width * pen.height) break;
      if (line.length * pen.scale < NARROWEST_LETTER * name.length || !pen.sees(line)) continue;
      for (const [a, b] of places(pen, line, pen.context.measureText(name).width, aside)) {
        const at = between(a, b, 0.5);
        if (labels.some((other) => other.name === name && gap(other.at, at) < REPEAT)) continue;
        const cells = cellsAlong(a, b);
        if (cells.some((cell) => taken.has(cell))) continue;
        for (const cell of cells) taken.add(cell);
        labels.push({ name, at });
        write(pen.context, name, at, Math.atan2(b[1] - a[1], b[0] - a[0]));
      }
    }
  }
}

/**
 * @template Item
 * @param {Map<string, Item[]>} lists
 * @param {string} key
 */
function listIn(lists, key) {
  if (!lists.has(key)) lists.set(key, []);
  return /** @type {Item[]} */ (lists.get(key));
}

/**
 * Joins sections end to end.
 * @param {Line[]} sections
 */
function chainsOf(sections) {
  /** @type {Map<string, {section: Line, points: Point[]}[]>} */
  const leaving = new Map();
  for (const section of sections) {
    for (const points of [section.points, [...section.points].reverse()]) {
      listIn(leaving, String(points[0])).push({ section, points });
    }
  }
  const [unused, chains] = [new Set(sections), /** @type {Line[]} */ ([])];
  /** @param {Point[]} chain */
  const extended = (chain) => {
    for (;;) {
      const next = listIn(leaving, String(chain.at(-1))).find(({ section }) => unused.delete(section));
      if (!next) return chain;
      for (const point of next.points.slice(1)) chain.push(point);
    }
  };
  for (const section of unused) {
    unused.delete(section);
    chains.push(lineOf(extended(extended([...section.points]).reverse())));
  }
  return chains;
}

/**
 * Where a name fits beside a line, as its left and right end. Places near the middle of what is seen come first.
 * @param {Pen} pen
 * @param {Line} line
 * @param {number} width
 * @param {number} aside
 * @returns {[Point, Point][]}
 */
function places(pen, line, width, aside) {
  const count = Math.floor((line.length * pen.scale - width) / STRIDE) + 1;
  const first = (line.length * pen.scale - width - (count - 1) * STRIDE) / 2;
  const pixels = line.points.map((point) => pen.pixel(point));
  const [starts, middles, ends] = [0, 0.5, 1].map((share) => walker(pixels, first + share * width));
  /** @param {Point} pixel */
  const isSeen = ([x, y]) => Math.min(x, y, pen.width - x, pen.height - y) > CELL + aside;
  /** @type {[Point, Point][]} */
  const found = [];
  for (let index = 0; index < count; index++) {
    const [a, middle, b] = [starts(), middles(), ends()];
    if (!isSeen(a) || !isSeen(b) || gap(a, b) < 0.93 * width || gap(between(a, b, 0.5), middle) > MOST_BEND) continue;
    const [left, right] = a[0] <= b[0] ? [a, b] : [b, a];
    const [x, y] = [right[1] - left[1], left[0] - right[0]].map((part) => (part * aside) / gap(a, b));
    found.push([[left[0] + x, left[1] + y], [right[0] + x, right[1] + y]]);
  }
  const half = found.length >> 1;
  return [...found.slice(half), ...found.slice(0, half).reverse()];
}

/**
 * A function that gives the point at `first` along the pixels, and at each further call the one a stride on.
 * @param {Point[]} pixels
 * @param {number} first
 */
function walker(pixels, first) {
  let [index, along] = [1, first - STRIDE];
  return () => {
    along += STRIDE;
    for (; index < pixels.length - 1 && along > gap(pixels[index - 1], pixels[index]); index++) {
      along -= gap(pixels[index - 1], pixels[index]);
    }
    return between(pixels[index - 1], pixels[index], along / (gap(pixels[index - 1], pixels[index]) || 1));
  };
}

/**
 * @param {Point} a
 * @param {Point} b
 */
function cellsAlong(a, b) {
  const parts = Math.ceil((2 * gap(a, b)) / CELL) || 1;
  return Array.from({ length: parts + 1 }, (_, part) => between(a, b, part / parts)).flatMap(([x, y]) => {
    const [column, row] = [Math.round(x / CELL), Math.round(y / CELL)];
    return [`${column} ${row}`, `${column - 1} ${row}`, `${column} ${row - 1}`, `${column - 1} ${row - 1}`];
  });
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} name
 * @param {Point} at
 * @param {number} angle
 */
function write(context, name, at, angle) {
  context.save();
  context.translate(...at);
  context.rotate(angle);
  context.strokeText(name, 0, 0);
  context.fillText(name, 0, 0);
  context.restore();
}
