// The report: which plan, day and route are shown, and in which parts of the page.

import { roundStep } from "./axes.js";
import { colourAlike, colourApart } from "./colours.js";
import { districtsOf } from "./districts.js";
import { byId, element, refill } from "./dom.js";
import { FrontPlot } from "./front.js";
import { boxAround } from "./geometry.js";
import { StreetMap } from "./map.js";
import { Player } from "./player.js";
import { ProgressPlot } from "./progress.js";
import { groundOf, hoursOf, routesOf, servedBy } from "./routes.js";
import { fleetsTable, foldedList, stopsList, tallied, valuesTable } from "./tables.js";
import { Timeline } from "./timeline.js";
import { Viewport } from "./viewport.js";
import { capitalised, counted, distance } from "./words.js";

/** @import {Data, District, PlanData, Route} from "./types.js" */

/** @typedef {{plan: PlanData, routes: Route[], districts: Map<Route, District | null>}} Side what one map shows */

const MOST_OVERLAP = 0.25; // of days that are still shown as districts, as a share of the streets

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const today = data.plans.find((plan) => plan.isStart);
const hasDistricts = !data.isSketch && data.patrolShift === null;
const state = {
  plan: data.first,
  day: /** @type {number | null} */ (data.days[0]), // null for the whole week
  alone: /** @type {Route | null} */ (null),
  sides: /** @type {Side[]} */ ([]), // the chosen plan, and today's routes if they are beside it
};

const ground = groundOf(data);
const viewport = new Viewport();
const maps = ["map", ...(today ? ["map-today"] : [])].map((id) => new StreetMap(byId(id), ground, viewport));
const plot = new FrontPlot(byId("front"), data, (plan) => update({ plan }));
const progress = new ProgressPlot(byId("curves"), data.clock);
const frames = { axis: byId("axis"), rows: byId("rows"), key: byId("actions") };
const timeline = new Timeline(frames, data.clock, (route) => showAlone(route === state.alone ? null : route));
const player = new Player(byId("player"), data.clock, (time) => {
  for (const part of [...maps, timeline, progress]) part.showTime(time);
});

/** @param {string} id */
const isTicked = (id) => /** @type {HTMLInputElement} */ (byId(id)).checked;

/** @param {Partial<typeof state>} changes */
function update(changes) {
  Object.assign(state, changes);
  const plan = data.plans[state.plan];
  const chosen = sideOf(plan);
  state.sides = today && today !== plan && isTicked("beside") ? [chosen, sideOf(today, chosen)] : [chosen];
  for (const key of /** @type {const} */ (["plan", "day"])) {
    for (const each of document.querySelectorAll(`[data-${key}]`)) {
      each.setAttribute("aria-pressed", String(each.getAttribute(`data-${key}`) === String(state[key])));
    }
  }
  plot.draw(state.plan);
  showPlan(plan);
  showHours();
  showAlone(null);
}

/**
 * For the whole week, the routes of a day share a colour and a district.
 * @param {PlanData} plan
 * @param {Side} [model] whose colours it takes
 * @returns {Side}
 */
function sideOf(plan, model) {
  const routes = routesOf(data, ground, plan, state.day);
  if (state.day === null) {
    for (const route of routes) route.colour = data.colours[data.days.indexOf(route.facts.day) % data.colours.length];
  } else if (model) colourAlike(routes, model.routes, data.colours);
  else colourApart(routes, data.colours);
  const teams = state.day === null ? byDay(routes) : routes.map((route) => [route]);
  const crews = teams.map((team) => ({
    title: state.day === null ? `Day ${team[0].facts.day}` : team[0].badge,
    colour: team[0].colour,
    lines: [...new Set(team.flatMap(servedBy))],
  }));
  const served = crews.flatMap((crew) => crew.lines);
  const doDaysOverlap = state.day === null && served.length > (1 + MOST_OVERLAP) * new Set(served).size;
  const districts = hasDistricts && crews.length > 1 && !doDaysOverlap ? districtsOf(crews) : [];
  return { plan, routes, districts: new Map(teams.flatMap((team, index) => team.map((route) => [route, districts[index]]))) };
}

/** @param {Route[]} routes */
function byDay(routes) {
  return data.days.map((day) => routes.filter((route) => route.facts.day === day)).filter((team) => team.length);
}

/** @param {PlanData} plan */
function showPlan(plan) {
  const compromise = data.plans[data.first];
  /** @type {[string, PlanData][]} */
  const columns = [[plan.isStart ? "Today" : `Plan ${state.plan + 1}`, plan]];
  if (plan !== compromise) columns.push([today && today !== plan ? `Plan ${data.first + 1}` : "Compromise", compromise]);
  if (today && today !== plan) columns.push(["Today", today]);
  byId("plan").textContent = plan.title;
  byId("map-title").textContent = columns[0][0];
  byId("verdict").textContent = plan.verdict;
  refill(byId("values"), [valuesTable(data.measures, columns)]);
  refill(byId("faults"), (plan.faults ?? []).map((fault) => element("li", {}, capitalised(fault))));
  const unserved = tallied(plan.unserved.map((task) => data.unserved[task].name));
  refill(byId("lists"), [
    ...state.sides[0].routes.flatMap((route) => stopsList(route, data.clock)),
    ...foldedList("unserved", `Not served by this plan: ${counted(plan.unserved.length, "optional task")}`, unserved),
  ]);
  byId("key-unserved").hidden = !state.sides.some((side) => side.plan.unserved.length);
}

function showHours() {
  const { sides, day } = state;
  const hours = hoursOf(sides.flatMap((side) => side.routes));
  const groups = sides.flatMap(({ plan, routes }) => {
    const title = sides.length > 1 ? plan.title : "";
    if (day !== null || !routes.length) return [{ title, routes }];
    return byDay(routes).map((team) => ({ title: `${title && `${title}, `}Day ${team[0].facts.day}`, routes: team }));
  });
  const [curves, rivals = []] = sides.map(({ plan }) => (day !== null && plan.progress[day]) || []);
  timeline.draw(groups, hours);
  progress.draw(curves, rivals, hours);
  byId("progress").hidden = !curves.length;
  player.setHours(hours);
}

/** @param {Route | null} route */
function showAlone(route) {
  state.alone = route;
  timeline.press(route);
  for (const list of byId("lists").querySelectorAll("details")) {
    list.open = state.sides[0].routes.some((each) => each === route && list.id === `stops-${each.number}`);
  }
  showMaps();
  if (viewport.isFitted) fit();
}

/** With one route alone, the other map shows its like. */
function showMaps() {
  const { alone, sides } = state;
  byId("map-today").hidden = byId("map-title").hidden = sides.length < 2;
  sides.forEach((side, index) => {
    const isLike = (/** @type {Route} */ route) => !side.routes.some((each) => each === alone) && route.colour === alone?.colour;
    const routes = side.routes.filter((route) => !alone || route === alone || isLike(route));
    const districts = isTicked("districts") ? [...new Set(routes.flatMap((route) => side.districts.get(route) ?? []))] : [];
    const unserved = side.plan.unserved.map((task) => ground.lines[data.unserved[task].line]);
    maps[index].show({ routes, districts, unserved, unservedColour: data.unservedColour, hasNames: isTicked("names") });
  });
}

function fit() {
  viewport.fit(boxAround(state.sides.flatMap((_, index) => maps[index].landmarks())), byId("map"));
}

function showScale() {
  if (!ground.metresPerUnit) return;
  const metresAPixel = ground.metresPerUnit / viewport.scale;
  const metres = roundStep(Math.max(40 * metresAPixel, 1));
  refill(byId("scale"), [element("i", { style: `width:${metres / metresAPixel}px` }), distance(metres).replace(".0", "")]);
}

/**
 * @param {string} words
 * @param {number} plan
 */
function planButton(words, plan) {
  return element("button", { "data-plan": plan, onclick: () => update({ plan }) }, words);
}

function showChoices() {
  const listed = [...data.plans.keys()].filter((index) => data.plans[index].isListed && data.plans.length > 1);
  const buttons = listed.map((index) => {
    const { marks, isStart } = data.plans[index];
    return planButton(isStart ? "Today" : `${index + 1} ${marks.join(", ")}`.trim(), index);
  });
  refill(byId("choices"), buttons);
  const days = [...data.days, null].map((day) =>
    element("button", { "data-day": String(day), onclick: () => update({ day }) }, day === null ? "All days" : `Day ${day}`),
  );
  refill(byId("days"), data.days.length > 1 ? days : []);
  const { fleets } = data;
  refill(byId("fleets"), fleets.rows.length ? [element("h2", {}, fleets.title), fleetsTable(fleets, planButton)] : []);
  byId("front").hidden = data.plans.length < 2;
}

function showFixedParts() {
  const credit = data.attribution.includes("OpenStreetMap")
    ? element("a", { href: "https://www.openstreetmap.org/copyright" }, data.attribution)
    : data.attribution;
  refill(byId("credit"), [data.isSketch ? "The input has no coordinates, so this layout is a sketch. " : "", credit]);
  byId("summary").textContent = data.summary;
  byId("progress-title").textContent = `Share of the ${data.progressOf} served`;
  byId("key-unserved").style.color = data.unservedColour;
  const isShown = {
    "key-sites": data.sites.length,
    "key-left-out": data.leftOut.length,
    "has-names": data.names.some(Boolean),
    "has-districts": hasDistricts,
    "has-today": today,
  };
  for (const [id, isOn] of Object.entries(isShown)) byId(id).hidden = !isOn;
  const stops = data.bins.filter((bin) => bin.leftOut).map((bin) => `${bin.label}, ${bin.leftOut}`);
  const streets = tallied(data.leftOut.map((street) => street.name || "(no name)"));
  refill(byId("never-served"), [
    ...foldedList("stops-left-out", `Left out: ${counted(stops.length, "stop")}`, stops),
    ...foldedList("left-out", `Left out, with no legal way there and back: ${counted(data.leftOut.length, "street section")}`, streets),
  ]);
}

byId("zoom-in").onclick = () => viewport.zoomBy(1);
byId("zoom-out").onclick = () => viewport.zoomBy(-1);
byId("fit").onclick = fit;
byId("names").onchange = byId("districts").onchange = showMaps;
byId("rows-shown").onchange = () => document.body.classList.toggle("no-rows", !isTicked("rows-shown"));
byId("beside").onchange = () => update({});
viewport.addEventListener("move", showScale);
new ResizeObserver(() => viewport.isFitted && fit()).observe(byId("map"));
showFixedParts();
showChoices();
update({});
