// The front as a plot. A third objective shades the points.

const PLOT = { left: 66, right: 388, top: 22, bottom: 210 };

class FrontPlot {
  constructor(data, choose) {
    [this.data, this.svg] = [data, byId("front")];
    const names = [...new Set([...data.objectives, ...data.measures.map((measure) => measure.name)])];
    ["across", "up", "shade"].forEach((id, index) => {
      byId(id).append(...data.measures.map((measure) => element("option", { value: measure.name }, measure.words)));
      byId(id).value = names[index] ?? names[0];
      byId(id).onchange = () => this.draw(this.chosen);
    });
    byId("axes").hidden = data.objectives.length < 3;
    this.svg.toggleAttribute("hidden", data.plans.length < 2);
    this.svg.onclick = (event) => choose(this.nearest(event));
    this.svg.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      choose(Math.min(Math.max(this.chosen + step, 0), data.plans.length - 1));
    };
  }

  nearest(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const gaps = this.points.map((point) => gap(point, [x, y]));
    return gaps.indexOf(Math.min(...gaps));
  }

  axis(id, from, to) {
    const measure = this.data.measures.find((each) => each.name === byId(id).value);
    const values = this.data.plans.map((plan) => plan.values[measure.name] ?? NaN);
    const [least, most] = [Math.min, Math.max].map((pick) => pick(...values.filter(Number.isFinite)));
    const margin = (most - least) * 0.06 || Math.abs(most) * 0.05 || 1;
    const [low, high] = [least - margin, most + margin];
    const step = Math.max(roundStep((high - low) / 5, measure.isTime), +(measure.name === "vehicles"));
    const ticks = [];
    for (let count = Math.ceil(Math.max(low, 0) / step); count * step <= high; count++) ticks.push(count * step);
    const place = (value) => from + ((value - low) / (high - low)) * (to - from);
    return { ...measure, values, least, most, ticks, place, label: (value) => figure(value, measure.isTime, true) };
  }

  draw(chosen) {
    const [x, y] = [this.axis("across", PLOT.left, PLOT.right), this.axis("up", PLOT.bottom, PLOT.top)];
    const shade = byId("axes").hidden ? null : this.axis("shade", 18, 82);
    this.chosen = chosen;
    this.points = this.data.plans.map((_, index) => [x.place(x.values[index]), y.place(y.values[index])].map((at) => (isNaN(at) ? -99 : at)));
    const marks = this.points.map(([cx, cy], index) => {
      const plan = this.data.plans[index];
      const title = element("title", {}, `${plan.title}: ${x.label(x.values[index])}, ${y.label(y.values[index])}`);
      if (plan.isStart) return element("path", { d: `M${cx} ${cy - 7}l7 7-7 7-7-7z`, fill: "#111" }, title);
      const fill = shade ? `hsl(204 85% ${shade.place(shade.values[index])}%)` : "#0072b2";
      return element("circle", { class: "plan", cx, cy, r: this.points.length > 150 ? 2.5 : 4, fill }, title);
    });
    const [cx, cy] = this.points[chosen];
    this.svg.replaceChildren(...this.frame(x, y, shade), ...marks, element("circle", { class: "chosen", cx, cy, r: 8 }));
  }

  frame(x, y, shade) {
    const text = (words, at, anchor, extra = {}) => element("text", { x: at[0], y: at[1], "text-anchor": anchor, ...extra }, words);
    const title = (axis) => `${axis.words} (${axis.sign > 0 ? "less" : "more"} is better)`;
    const shading = shade ? `${shade.words}: dark ${figure(shade.least, shade.isTime)}, pale ${figure(shade.most, shade.isTime)}` : "";
    return [
      ...x.ticks.flatMap((tick) => [
        element("line", { x1: x.place(tick), x2: x.place(tick), y1: PLOT.top, y2: PLOT.bottom }),
        text(x.label(tick), [x.place(tick), PLOT.bottom + 15], "middle"),
      ]),
      ...y.ticks.flatMap((tick) => [
        element("line", { y1: y.place(tick), y2: y.place(tick), x1: PLOT.left, x2: PLOT.right }),
        text(y.label(tick), [PLOT.left - 5, y.place(tick) + 4], "end"),
      ]),
      text(title(x), [(PLOT.left + PLOT.right) / 2, PLOT.bottom + 33], "middle", { class: "title" }),
      text(shade ? y.words : title(y), [0, 12], "start", { class: "title" }),
      text(shading, [400, 12], "end"),
    ];
  }
}
