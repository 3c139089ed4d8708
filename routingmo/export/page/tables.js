// The tables and lists beside the map.

import { element, refill } from "./dom.js";
import { counted, figure, moment } from "./words.js";

/** @import {Clock, Fleets, Measure, PlanData, Route} from "./types.js" */

const BY_NAME = new Intl.Collator("en", { numeric: true });

/**
 * @param {string[]} heads
 * @param {(Node | string)[][]} rows each starts with its own head
 */
function table(heads, rows) {
  const head = element("tr", {}, ...heads.map((words) => element("th", { scope: "col" }, words)));
  const body = rows.map(([first, ...cells]) =>
    element("tr", {}, element("th", { scope: "row" }, first), ...cells.map((cell) => element("td", {}, cell))),
  );
  return element("table", {}, ...(heads.length > 2 ? [element("thead", {}, head)] : []), element("tbody", {}, ...body));
}

/**
 * A column for each plan.
 * @param {Measure[]} measures
 * @param {[string, PlanData][]} columns with their heads
 */
export function valuesTable(measures, columns) {
  const rows = measures.map(({ name, words, unit }) => [
    words,
    ...columns.map(([, { values }]) => (name in values ? figure(values[name], unit) : "")),
  ]);
  return table(["", ...columns.map(([head]) => head)], rows);
}

/**
 * @param {Fleets} fleets
 * @param {(words: string, index: number) => HTMLElement} button makes one that chooses a plan
 */
export function fleetsTable({ heads, rows }, button) {
  const cell = (/** @type {string[]} */ [value, change]) => element("span", {}, value, " ", element("small", {}, change));
  const body = rows.map(({ vehicles, number, cells }) => [button(String(vehicles), number - 1), ...cells.map(cell)]);
  return table(["Vehicles", ...heads, ...(heads.length > 1 ? [] : [""])], body);
}

/**
 * A list that unfolds, or nothing if it has no items. They are made when it is first opened.
 * @param {string} id
 * @param {string} title
 * @param {string[]} items
 * @param {"ul" | "ol"} kind
 */
export function foldedList(id, title, items, kind = "ul") {
  const list = element(kind);
  const ontoggle = () => list.firstChild || refill(list, items.map((item) => element("li", {}, item)));
  return items.length ? [element("details", { id, ontoggle }, element("summary", {}, title), list)] : [];
}

/**
 * Each name once and in order, with its count if it has several.
 * @param {string[]} names
 */
export function tallied(names) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const sorted = [...counts].sort(([a], [b]) => BY_NAME.compare(a, b));
  return sorted.map(([name, count]) => (count > 1 ? `${name} (${count})` : name));
}

/**
 * @param {Route} route
 * @param {Clock} clock
 */
export function stopsList({ number, title, calls }, clock) {
  const items = calls.map((call) => `${moment(call.start, clock)} \u2013 ${call.label}`);
  return foldedList(`stops-${number}`, `${title}: ${counted(calls.length, "stop")}`, items, "ol");
}
