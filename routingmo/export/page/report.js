// The page: which plan, day and route are shown, and the playback.

const PLAYBACK_SECONDS = 30;
const data = JSON.parse(byId("data").textContent);
const state = { plan: data.first, day: data.days[0], alone: null, routes: [], playing: null };
const map = new StreetMap(data);
const plot = new FrontPlot(data, (plan) => update({ plan, alone: null }));
const time = (value) => figure(value, data.isTimed);
const moment = (value) => (data.isTimed ? timeOfDay(value) : figure(value));

function update(changes) {
  Object.assign(state, changes);
  const plan = data.plans[state.plan];
  state.routes = plan.routes
    .map((index, position) => ({ ...data.routes[index], number: position + 1 }))
    .filter((route) => route.day === state.day)
    .map((route, index) => ({ ...route, colour: data.colours[index % data.colours.length], steps: stepsOf(route, map.lines) }))
    .map((route) => ({ ...route, calls: callsOf(route, data.bins) }));
  plot.draw(state.plan);
  showButtons(plan);
  showValues(plan);
  showWorkload();
  showStops();
  showUnserved(plan);
  showTime();
}

function button(words, isPressed, changes) {
  return element("button", { "aria-pressed": isPressed, onclick: () => update(changes) }, words);
}

function showButtons(plan) {
  const choices = data.plans.flatMap((each, index) =>
    each.marks.map((mark) => button(capitalised(mark), index === state.plan, { plan: index, alone: null })),
  );
  byId("choices").replaceChildren(...(data.plans.length > 1 ? choices : []));
  const days = data.days.map((day) => {
    const count = plan.routes.filter((index) => data.routes[index].day === day).length;
    return button(`Day ${day} (${count})`, day === state.day, { day, alone: null });
  });
  byId("days").replaceChildren(...(days.length > 1 ? days : []));
}

function showValues(plan) {
  byId("plan").textContent = plan.title;
  const rows = data.measures.filter(({ name }) => name in plan.values).map(({ name, words, isTime, sign }) => {
    const found = data.plans.filter((each) => !each.isStart);
    const best = sign * Math.min(...found.map((each) => sign * each.values[name]));
    const change = plan.values[name] - best;
    const note = change ? `best ${change > 0 ? "+" : "−"} ${figure(Math.abs(change), isTime)}` : "best";
    const cells = [words, figure(plan.values[name], isTime, true), data.plans.length > 1 ? note : ""];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  });
  byId("values").replaceChildren(...rows);
  byId("faults").replaceChildren(...(plan.faults ?? []).map((fault) => element("li", {}, capitalised(fault))));
}

const durationOf = (route) => (data.isPatrol ? data.shift : route.duration);
const endOf = (route) => route.leavesAt + durationOf(route);
const firstStart = () => (state.routes.length ? Math.min(...state.routes.map((route) => route.leavesAt)) : 0);
const lastEnd = () => Math.max(0, ...state.routes.map(endOf));

// A route's type, hours and pauses, as far as it has any.
function particulars(route) {
  const parts = [
    route.vehicle,
    route.calls.length && counted(route.calls.length, "stop"),
    data.hasClock && `${moment(route.leavesAt)} to ${moment(endOf(route))}`,
    route.resting && `break ${time(route.resting)}`,
    route.waiting && `waits ${time(route.waiting)}`,
  ].filter(Boolean);
  return parts.length ? [element("small", {}, parts.join(", "))] : [];
}

function showWorkload() {
  const longest = Math.max(0, ...state.routes.map(durationOf));
  const bars = state.routes.map((route) => {
    const within = (step) => Math.max(Math.min(step.end, endOf(route)) - step.start, 0);
    const serving = route.steps.reduce((sum, step) => sum + (step.action === SERVE ? within(step) : 0), 0);
    const part = (length) => element("i", { style: `width:${(99 * length) / (longest || 1)}%;background:${route.colour}` });
    const extra = data.isTimed ? `, ${distance(route.metres)}` : route.load ? `, load ${figure(route.load)}` : "";
    const alone = state.alone === route.number ? null : route.number;
    return element(
      "button",
      { class: "bar", "aria-pressed": alone === null, onclick: () => update({ alone }) },
      element("span", {}, route.name || `Route ${route.number}`),
      element("span", {}, part(serving), part(durationOf(route) - serving)),
      element("span", {}, time(durationOf(route)) + extra),
      ...particulars(route),
    );
  });
  byId("bars").replaceChildren(...(bars.length ? bars : ["No route."]));
}

function showStops() {
  const shown = state.routes.filter((route) => route.calls.length && [null, route.number].includes(state.alone));
  const when = (call) => (data.hasClock ? moment(call.start) : time(call.start));
  const lists = shown.map((route) => {
    const list = element("ol");
    for (const call of route.calls) list.append(element("li", {}, `${when(call)} \u2013 ${call.label}`));
    const title = element("summary", {}, `${route.name || `Route ${route.number}`}: ${counted(route.calls.length, "stop")}`);
    return element("details", state.alone === null ? {} : { open: "" }, title, list);
  });
  byId("stops").replaceChildren(...lists);
}

function showStopsLeftOut() {
  const lost = data.bins.filter((bin) => bin.leftOut);
  byId("stops-left-out").hidden = !lost.length;
  byId("stops-left-out").firstChild.textContent = `Left out: ${counted(lost.length, "stop")}`;
  for (const bin of lost) byId("stops-left-out").lastChild.append(element("li", {}, `${bin.label}, ${bin.leftOut}`));
}

function showUnserved(plan) {
  const counts = new Map();
  for (const { name } of plan.unserved.map((task) => data.unserved[task])) counts.set(name, (counts.get(name) ?? 0) + 1);
  const names = [...counts.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  const items = names.map((name) => element("li", {}, counts.get(name) > 1 ? `${name} (${counts.get(name)})` : name));
  byId("unserved").hidden = byId("key-unserved").hidden = !items.length;
  byId("unserved").firstChild.textContent = `Not served by this plan: ${counted(plan.unserved.length, "optional task")}`;
  byId("unserved").lastChild.replaceChildren(...items);
}

function showTime() {
  const share = +byId("time").value;
  const now = firstStart() + share * (lastEnd() - firstStart());
  byId("clock").textContent = data.hasClock ? moment(now) : `${time(now)} of ${time(lastEnd())}`;
  const shown = state.routes.filter((route) => [null, route.number].includes(state.alone));
  const unserved = data.plans[state.plan].unserved.map((task) => data.unserved[task].line);
  map.show(shown, unserved, share < 1 ? now : Infinity);
}

function setPlaying(isOn) {
  cancelAnimationFrame(state.playing);
  state.playing = null;
  byId("play").textContent = isOn ? "Pause" : "Play";
  const [from, began] = [byId("time").value % 1, performance.now()];
  const advance = () => {
    byId("time").value = from + (performance.now() - began) / 1000 / PLAYBACK_SECONDS;
    showTime();
    if (byId("time").value < 1) state.playing = requestAnimationFrame(advance);
    else setPlaying(false);
  };
  if (isOn) advance();
}

function summary(count) {
  if (count > 1) return `${count} plans, none best in everything. Choose a point.`;
  if (data.objectives.length < 2) return "The best plan found.";
  if (data.hardlySearched) return "One plan was found, by a search too short to tell whether the objectives conflict.";
  return "One plan is best in all that was asked.";
}

function showFixedParts() {
  const count = data.plans.filter((plan) => !plan.isStart).length;
  data.plans.forEach((plan, index) => (plan.title = plan.isStart ? "The starting plan" : `Plan ${index + 1} of ${count}`));
  byId("summary").textContent = summary(count);
  const credit = data.attribution.includes("OpenStreetMap")
    ? element("a", { href: "https://www.openstreetmap.org/copyright" }, data.attribution)
    : data.attribution;
  byId("credit").append(data.isSketch ? "The input has no coordinates, so this layout is a sketch. " : "", credit);
  byId("credit").hidden = !byId("credit").textContent;
  byId("key-unserved").style.color = data.unservedColour;
  byId("key-sites").hidden = !data.sites.length;
  byId("left-out").hidden = byId("key-left-out").hidden = !data.leftOut.length;
  byId("left-out").firstChild.textContent = `Left out, with no legal way there and back: ${counted(data.leftOut.length, "street section")}`;
  const names = [...new Set(data.leftOut.map((street) => street.name || "(no name)"))].sort();
  byId("left-out").lastChild.append(...names.map((name) => element("li", {}, name)));
}

byId("play").onclick = () => setPlaying(!state.playing);
byId("time").oninput = () => {
  setPlaying(false);
  showTime();
};
showFixedParts();
showStopsLeftOut();
update({});
map.fit();
