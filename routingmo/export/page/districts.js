// The area of each crew: the ground that is nearer to its streets than to any other's. It is found on a grid of cells.

import { between, boxAround, gap, lineOf } from "./geometry.js";

/** @import {District, Line, Point} from "./types.js" */

// In units of the usual distance between two streets:
const REACH = 1.6; // a block up to twice as wide as this is filled
const MARGIN = 0.45; // around the outermost streets
const FINEST_CELL = 0.12;
const MOST_CELLS = 500; // along a side
const SMOOTHINGS = 6;
const MOST_SPOTS = 60;
const NOBODY = -1;

/**
 * @param {{title: string, colour: string, lines: Line[]}[]} crews with the streets or stops that each serves
 * @returns {(District | null)[]} null for a crew that serves nothing
 */
export function districtsOf(crews) {
  const lines = crews.flatMap((crew) => crew.lines);
  if (!lines.length) return crews.map(() => null);
  const cells = new Cells(lines);
  crews.forEach((crew, owner) => crew.lines.forEach((line) => cells.claim(line, owner)));
  cells.spread();
  const borders = cells.borders(crews.length);
  return crews.map(({ title, colour, lines }, owner) => {
    if (!lines.length) return null;
    const rings = ringsOf(borders[owner]).map((ring) => lineOf(smoothed(ring.map((corner) => cells.place(corner)))));
    return { title, colour, rings, spots: spotsOn(lines) };
  });
}

class Cells {
  /** @param {Line[]} lines */
  constructor(lines) {
    const { left, top, right, bottom } = boxAround(lines.flatMap((line) => line.points));
    const [width, height] = [right - left, bottom - top];
    const side = Math.max(width, height, 1);
    this.spacing = Math.min(Math.max(Math.sqrt((width * height) / lines.length), side / lines.length), side / 12);
    this.size = Math.max(side / MOST_CELLS, FINEST_CELL * this.spacing);
    const rim = REACH * this.spacing + 3 * this.size;
    this.origin = [left - rim, top - rim];
    this.columns = Math.ceil((width + 2 * rim) / this.size);
    this.owners = new Int32Array(this.columns * Math.ceil((height + 2 * rim) / this.size)).fill(NOBODY);
  }

  /**
   * The top left corner of a cell.
   * @param {number} cell
   * @returns {Point}
   */
  place(cell) {
    const [column, row] = [cell % this.columns, Math.floor(cell / this.columns)];
    return [this.origin[0] + column * this.size, this.origin[1] + row * this.size];
  }

  /**
   * @param {Line} line
   * @param {number} owner
   */
  claim({ points }, owner) {
    points.forEach((end, index) => {
      const start = points[Math.max(index - 1, 0)];
      const parts = Math.ceil(gap(start, end) / this.size) || 1;
      for (let part = 0.5; part < parts; part++) {
        const [x, y] = between(start, end, part / parts);
        const row = Math.floor((y - this.origin[1]) / this.size);
        this.owners[row * this.columns + Math.floor((x - this.origin[0]) / this.size)] = owner;
      }
    });
  }

  /** Grows all claims by the reach, and shrinks them again to the margin. That fills blocks, and leaves open land. */
  spread() {
    const [reach, margin] = [REACH, MARGIN].map((share) => Math.max((share * this.spacing) / this.size, 1));
    const claimed = nearest(this.owners.length, this.columns, (cell) => this.owners[cell] !== NOBODY);
    const open = nearest(this.owners.length, this.columns, (cell) => claimed.squares[cell] > reach ** 2);
    this.owners = claimed.sources.map((source, cell) =>
      open.squares[cell] > (reach - margin) ** 2 ? this.owners[source] : NOBODY,
    );
  }

  /**
   * For each owner, the sides of cells that lead clockwise around it: by corner, the corners that they lead to.
   * @param {number} count of the owners
   */
  borders(count) {
    /** @type {Map<number, number[]>[]} */
    const borders = Array.from({ length: count }, () => new Map());
    const { owners, columns } = this;
    const [beyond, corners] = [[-columns, 1, columns, -1], [0, 1, columns + 1, columns, 0]];
    owners.forEach((owner, cell) => {
      for (let side = 0; side < 4 && owner !== NOBODY; side++) {
        if (owners[cell + beyond[side]] === owner) continue;
        const from = cell + corners[side];
        borders[owner].set(from, [...(borders[owner].get(from) ?? []), cell + corners[side + 1]]);
      }
    });
    return borders;
  }
}

/**
 * For each cell the nearest source and the square of the distance to it, by one sweep down and one up.
 * @param {number} count
 * @param {number} columns
 * @param {(cell: number) => boolean} isSource
 */
function nearest(count, columns, isSource) {
  const [sources, squares] = [new Int32Array(count).fill(NOBODY), new Float32Array(count).fill(Infinity)];
  for (let cell = 0; cell < count; cell++) if (isSource(cell)) [sources[cell], squares[cell]] = [cell, 0];
  for (const way of [1, -1]) {
    const before = [1, columns - 1, columns, columns + 1].map((offset) => way * offset);
    for (let cell = way > 0 ? 0 : count - 1; cell >= 0 && cell < count; cell += way) {
      for (const offset of before) {
        const source = sources[cell - offset] ?? NOBODY;
        if (source === NOBODY || source === sources[cell]) continue;
        const across = (source % columns) - (cell % columns);
        const square = across ** 2 + ((source - cell - across) / columns) ** 2;
        if (square >= squares[cell]) continue;
        sources[cell] = source;
        squares[cell] = square;
      }
    }
  }
  return { sources, squares };
}

/**
 * Uses the sides up.
 * @param {Map<number, number[]>} sides
 */
function ringsOf(sides) {
  const rings = [];
  for (const first of sides.keys()) {
    const ring = [];
    for (let next = sides.get(first)?.pop(); next !== undefined; next = sides.get(next)?.pop()) ring.push(next);
    if (ring.length) rings.push(ring);
  }
  return rings;
}

/** @param {Point[]} ring */
function smoothed(ring) {
  for (let round = 0; round < SMOOTHINGS; round++) {
    ring = ring.map((point, index, all) => between(point, all[(index + 1) % all.length], 0.5));
  }
  return ring;
}

/**
 * Some points of the lines, by their distance from the mean. That itself may lie in another district.
 * @param {Line[]} lines
 */
function spotsOn(lines) {
  const middles = lines.map(({ points }) => between(points[(points.length - 1) >> 1], points[points.length >> 1], 0.5));
  const mean = middles.reduce((sum, point, index) => between(sum, point, 1 / (index + 1)));
  const stride = Math.ceil(middles.length / MOST_SPOTS);
  return middles.sort((a, b) => gap(a, mean) - gap(b, mean)).filter((_, index) => index % stride === 0);
}
