// Points, lines and boxes.

/** @import {Box, Line, Point} from "./types.js" */

/**
 * @param {Point} a
 * @param {Point} b
 */
export function gap(a, b) {
  return Math.hypot(b[0] - a[0], b[1] - a[1]);
}

/**
 * @param {Point[]} points
 * @returns {Line}
 */
export function lineOf(points) {
  const length = points.reduce((sum, point, index) => sum + (index && gap(points[index - 1], point)), 0);
  return { points, length, box: boxAround(points) };
}

/**
 * @param {Iterable<Point>} points
 * @returns {Box}
 */
export function boxAround(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

/**
 * @param {Box} a
 * @param {Box} b
 */
export function overlap(a, b) {
  return a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
}

/**
 * @param {Point} a
 * @param {Point} b
 * @param {number} share
 * @returns {Point}
 */
export function between(a, b, share) {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/**
 * The points of a line, from its start or from its end, up to a share of its length.
 * @param {Line} line
 * @param {number} share
 */
export function cutAt(line, share, isBackward = false) {
  const points = isBackward ? [...line.points].reverse() : line.points;
  let left = share * line.length;
  for (let index = 1; index < points.length; index++) {
    const [a, b] = [points[index - 1], points[index]];
    if (left <= gap(a, b)) return [...points.slice(0, index), between(a, b, left / (gap(a, b) || 1))];
    left -= gap(a, b);
  }
  return points;
}

/**
 * Whether a line comes within `reach` of a point.
 * @param {Line} line
 * @param {Point} point
 * @param {number} reach
 */
export function passes({ points, box }, point, reach) {
  const [x, y] = point;
  if (!overlap(box, { left: x - reach, top: y - reach, right: x + reach, bottom: y + reach })) return false;
  return points.some((b, index) => {
    const a = points[Math.max(index - 1, 0)];
    const along = ((x - a[0]) * (b[0] - a[0]) + (y - a[1]) * (b[1] - a[1])) / (gap(a, b) ** 2 || 1);
    return gap(between(a, b, Math.min(Math.max(along, 0), 1)), point) <= reach;
  });
}
