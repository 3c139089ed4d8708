// Drawing on a canvas, in the ground's coordinates and with widths in pixels.

import { gap, overlap } from "./geometry.js";

/** @import {Box, Line, Point} from "./types.js" */

export const INK = "#1c2530";
export const FONT = "system-ui, sans-serif";
const [BADGE_RADIUS, WIDEST_BADGE] = [9, 120];
const LINES_IN_A_PATH = 16; // a call for each line is slow, and so is one long path that crosses itself
const SHORTEST_BENT = 5; // pixels
const RIM = 20; // pixels beyond the canvas, from which a mark may still reach into it

export class Pen {
  /**
   * Clears the canvas, and gives it the size of its parent in whole pixels. The pen keeps to the view as it is now.
   * @param {HTMLCanvasElement} canvas
   * @param {{centre: Point, scale: number}} view
   */
  constructor(canvas, { centre, scale }) {
    this.centre = centre;
    this.scale = scale;
    this.width = canvas.parentElement?.clientWidth ?? 0;
    this.height = canvas.parentElement?.clientHeight ?? 0;
    Object.assign(canvas.style, { width: `${this.width}px`, height: `${this.height}px` });
    const [across, down] = [this.width, this.height].map((size) => (size / 2 + RIM) / scale);
    this.seen = { left: centre[0] - across, top: centre[1] - down, right: centre[0] + across, bottom: centre[1] + down };
    [canvas.width, canvas.height] = [this.width * devicePixelRatio, this.height * devicePixelRatio];
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.context, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  }

  clear() {
    this.context.clearRect(0, 0, this.width, this.height);
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  pixel([x, y]) {
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 + (y - this.centre[1]) * this.scale];
  }

  /** @param {Line} line */
  sees(line) {
    return overlap(line.box, this.seen);
  }

  /**
   * @param {Line[]} lines
   * @param {string} colour
   * @param {number} width
   * @param {{dashes?: number[], aside?: number}} style `aside` shifts a line to its right
   */
  stroke(lines, colour, width, { dashes = [], aside = 0 } = {}) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.setLineDash(dashes);
    const seen = lines.filter((line) => this.sees(line));
    for (let first = 0; first < seen.length; first += LINES_IN_A_PATH) {
      context.beginPath();
      for (const line of seen.slice(first, first + LINES_IN_A_PATH)) {
        const pixels = this.#pixels(line);
        (aside ? shifted(pixels, aside) : pixels).forEach(([x, y], index) => (index ? context.lineTo(x, y) : context.moveTo(x, y)));
      }
      context.stroke();
    }
    context.setLineDash([]);
  }

  /**
   * @param {Line[]} rings a ring within another is a hole
   * @param {string} fill
   * @param {string} edge
   */
  area(rings, fill, edge) {
    const path = new Path2D();
    for (const ring of rings.filter((each) => this.sees(each))) {
      path.moveTo(...this.pixel(ring.points[0]));
      for (const point of ring.points) path.lineTo(...this.pixel(point));
      path.closePath();
    }
    this.#paint(path, fill, edge, 1);
  }

  /**
   * @param {Point} point
   * @param {Point[]} corners in pixels from the point
   * @param {string} colour
   * @param {number} edge the width of its white outline
   */
  polygon(point, corners, colour, edge, angle = 0) {
    const [[x, y], cos, sin, path] = [this.pixel(point), Math.cos(angle), Math.sin(angle), new Path2D()];
    for (const [ahead, right] of corners) path.lineTo(x + ahead * cos - right * sin, y + ahead * sin + right * cos);
    path.closePath();
    this.#paint(path, colour, "#fff", edge);
  }

  /**
   * @param {Point} point
   * @param {string} colour
   * @param {number} radius
   */
  disc(point, colour, radius) {
    const [[x, y], path] = [this.pixel(point), new Path2D()];
    if (x < -RIM || y < -RIM || x > this.width + RIM || y > this.height + RIM) return;
    path.arc(x, y, radius, 0, 2 * Math.PI);
    this.#paint(path, colour, "#fff", radius / 5);
  }

  /**
   * The pixels that a badge takes.
   * @param {Point} point
   * @param {string} words
   * @returns {Box}
   */
  badgeBox(point, words) {
    this.context.font = `bold 11px ${FONT}`;
    const [[x, y], width] = [this.pixel(point), Math.min(this.context.measureText(words).width, WIDEST_BADGE)];
    const half = Math.max(width / 2 + (words.length > 2 ? 6 : 2), BADGE_RADIUS);
    return { left: x - half, top: y - BADGE_RADIUS, right: x + half, bottom: y + BADGE_RADIUS };
  }

  /**
   * Words in a coloured frame.
   * @param {Point} point
   * @param {string} words
   * @param {string} colour
   */
  badge(point, words, colour, isDark = false) {
    const [{ left, top, right, bottom }, path] = [this.badgeBox(point, words), new Path2D()];
    path.roundRect(left, top, right - left, bottom - top, BADGE_RADIUS);
    this.#paint(path, isDark ? INK : "#fff", colour, isDark ? 4 : 2.5);
    this.context.fillStyle = isDark ? "#fff" : INK;
    this.context.fillText(words, (left + right) / 2, (top + bottom + 1) / 2, WIDEST_BADGE);
  }

  /**
   * Without the bends of a line that is too short to show them.
   * @param {Line} line
   */
  #pixels({ points, length }) {
    const shown = length * this.scale < SHORTEST_BENT ? [points[0], points[points.length - 1]] : points;
    return shown.map((point) => this.pixel(point));
  }

  /**
   * @param {Path2D} path
   * @param {string} fillStyle
   * @param {string} strokeStyle
   * @param {number} lineWidth
   */
  #paint(path, fillStyle, strokeStyle, lineWidth) {
    Object.assign(this.context, { fillStyle, strokeStyle, lineWidth });
    this.context.fill(path);
    this.context.stroke(path);
  }
}

/**
 * @param {Point[]} pixels
 * @param {number} aside
 * @returns {Point[]}
 */
function shifted(pixels, aside) {
  return pixels.map(([x, y], index) => {
    const [a, b] = [pixels[Math.max(index - 1, 0)], pixels[Math.min(index + 1, pixels.length - 1)]];
    const shift = aside / (gap(a, b) || 1);
    return [x - (b[1] - a[1]) * shift, y + (b[0] - a[0]) * shift];
  });
}
