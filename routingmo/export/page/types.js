// The shapes of the data that the modules share. This file has no code.

/** @typedef {[number, number]} Point x and y, in the map's units or in pixels; y grows downward */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */
/** @typedef {{points: Point[], box: Box, length: number}} Line a stop is a line of no length */
/** @typedef {"drive" | "serve" | "unload" | "wait" | "break"} Action */
/** @typedef {"time" | "money" | "number"} Unit */
/** @typedef {{name: string, words: string, unit: Unit, sign: number}} Measure `sign` is 1 if less is better */
/** @typedef {{isTimed: boolean, hasClock: boolean}} Clock whether times are seconds, and whether they are times of day */

/**
 * What every plan is drawn on.
 * @typedef {object} Ground
 * @property {Line[]} lines the streets, and after them the straight drives between stops
 * @property {Line[]} streets
 * @property {string[]} names of the streets
 * @property {Line[]} leftOut streets with no legal way there and back
 * @property {Point[]} dots the places of a problem without streets
 * @property {Point[]} depots
 * @property {Point[]} sites for unloading
 * @property {number | null} metresPerUnit
 */

/** @typedef {{line: Line, isBackward: boolean, action: Action, start: number, end: number}} Step */
/** @typedef {{label: string, at: Point | undefined, start: number}} Call a halt at a bin */

/**
 * @typedef {object} Route
 * @property {number} number in its plan, from 1
 * @property {string} title
 * @property {string} badge its crew's name, or its number
 * @property {string} colour
 * @property {number} start
 * @property {number} end
 * @property {Step[]} steps
 * @property {Call[]} calls
 * @property {RouteData} facts
 */

/** @typedef {{title: string, colour: string, rings: Line[], spots: Point[]}} District `spots` suit its title, the best first */

// The rest is what export/page_data.py writes. A line is its first point, and then the changes in x and y.

/**
 * @typedef {object} RouteData
 * @property {string} name of its crew
 * @property {string} vehicle its type
 * @property {number} day
 * @property {number} leavesAt
 * @property {number} duration
 * @property {number} load
 * @property {Partial<Record<Action, number>>} time spent on each action
 * @property {Partial<Record<Action, number>>} metres
 * @property {number[]} steps line, direction and action, in one number each
 * @property {number[]} ticks how long each step takes, in millionths of the duration
 * @property {number[]} calls pairs of a bin and the ticks until it
 */

/**
 * The share of one priority that is served by each of some times.
 * @typedef {{label: string, deadline: number | null, times: number[], shares: number[]}} Curve
 */

/**
 * @typedef {object} PlanData
 * @property {string} title
 * @property {Record<string, number>} values
 * @property {number[]} routes
 * @property {number[]} unserved tasks
 * @property {Record<number, Curve[]>} progress by day
 * @property {string[]} marks such as "cheapest"
 * @property {string} verdict what it buys
 * @property {boolean} isListed whether it is one of the handful that really differ
 * @property {boolean} [isStart] whether it is today's routes
 * @property {string[]} [faults]
 */

/** @typedef {{title: string, heads: string[], rows: {vehicles: number, number: number, cells: string[][]}[]}} Fleets */

/**
 * @typedef {object} Data
 * @property {string} summary
 * @property {Measure[]} measures the objectives first
 * @property {string[]} objectives
 * @property {Record<string, Point[]>} bounds by two measures, as in "cost,makespan": the corners of the line that no plan can cross
 * @property {PlanData[]} plans
 * @property {number} first the index of the compromise
 * @property {Fleets} fleets
 * @property {string} progressOf what a curve's share is a share of
 * @property {RouteData[]} routes
 * @property {Record<number, {name: string, line: number}>} unserved by task
 * @property {number[][]} lines
 * @property {number} streets how many of the lines are streets
 * @property {string[]} names
 * @property {{name: string, line: number[]}[]} leftOut
 * @property {number[][]} dots
 * @property {number[][]} depots
 * @property {number[][]} sites
 * @property {{label: string, at?: Point, leftOut?: string}[]} bins
 * @property {number[]} days
 * @property {number | null} patrolShift at which a patrol's routes are cut off
 * @property {Clock} clock
 * @property {boolean} isSketch
 * @property {number | null} metresPerUnit
 * @property {string} attribution
 * @property {string[]} colours
 * @property {string} unservedColour
 */

export {};
