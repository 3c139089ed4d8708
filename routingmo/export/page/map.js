// The map: streets and routes on one canvas, and the vehicles on another above it.

const [DRIVE, SERVE, UNLOAD, PAUSE] = [0, 1, 2, 3];
const TICKS = 1e6; // in a route's duration

function decoded(changes) {
  const points = [];
  for (let index = 0, x = 0, y = 0; index < changes.length; index += 2) {
    points.push([(x += changes[index]), (y += changes[index + 1])]);
  }
  return points;
}

const gap = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
const lengthOf = (points) => points.reduce((sum, point, index) => sum + (index && gap(points[index - 1], point)), 0);

// The start of a line, up to a share of its length.
function cutAt(points, share) {
  let left = share * lengthOf(points);
  for (let index = 1; index < points.length; index++) {
    const [a, b] = [points[index - 1], points[index]];
    const part = left / (gap(a, b) || 1);
    if (part <= 1) return [...points.slice(0, index), [a[0] + part * (b[0] - a[0]), a[1] + part * (b[1] - a[1])]];
    left -= gap(a, b);
  }
  return points;
}

function stepsOf(route, lines) {
  let clock = route.leavesAt;
  return route.steps.map((code, index) => {
    const [line, start] = [code >> 3, clock];
    clock += (route.ticks[index] * route.duration) / TICKS;
    return { line, action: code & 3, start, end: clock, points: code & 4 ? [...lines[line]].reverse() : lines[line] };
  });
}

// The rows of a list of stops that a route serves, in driving order.
function callsOf(route, bins) {
  return Array.from({ length: route.calls.length / 2 }, (_, index) => ({
    ...bins[route.calls[2 * index]],
    start: route.leavesAt + (route.calls[2 * index + 1] * route.duration) / TICKS,
  }));
}

class StreetMap {
  constructor(data) {
    this.data = data;
    this.lines = data.lines.map(decoded);
    this.leftOut = data.leftOut.map((street) => decoded(street.line));
    [this.depots, this.sites, this.dots] = [data.depots, data.sites, data.dots].map((list) => list.flatMap(decoded));
    [this.canvas, this.overlay, this.routes, this.time] = [byId("map"), byId("vehicles"), [], Infinity];
    this.listen();
  }

  // Each route is { number, colour, steps, calls }. `unserved` are the numbers of lines.
  show(routes, unserved, time) {
    [this.routes, this.unserved, this.time] = [routes, unserved.map((line) => this.lines[line]), time];
    this.redraw();
  }

  fit() {
    const driven = this.routes.flatMap((route) => route.steps.flatMap((step) => step.points));
    const points = [...driven, ...this.unserved.flat(), ...this.depots, ...this.sites, ...this.dots];
    const extreme = (axis, pick) => points.reduce((found, point) => pick(found, point[axis]), points[0][axis]);
    const [low, high] = [Math.min, Math.max].map((pick) => [extreme(0, pick), extreme(1, pick)]);
    this.centre = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
    const room = [this.canvas.clientWidth - 50, this.canvas.clientHeight - 90].map((size) => Math.max(size, 50));
    this.scale = this.fitted = Math.min(...room.map((size, axis) => size / Math.max(high[axis] - low[axis], 1)));
    this.redraw();
  }

  zoom(factor, [x, y] = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2]) {
    const scale = Math.min(Math.max(this.scale * factor, this.fitted / 8), this.fitted * 500);
    const shift = 1 - this.scale / scale;
    this.pan((this.canvas.clientWidth / 2 - x) * shift, (this.canvas.clientHeight / 2 - y) * shift);
    this.scale = scale;
  }

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] - down / this.scale];
    this.redraw();
  }

  listen() {
    const [canvas, held] = [this.canvas, new Map()];
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / (event.deltaMode ? 12 : 400)), [event.offsetX, event.offsetY]);
    });
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      held.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => held.delete(event.pointerId);
    canvas.onpointermove = (event) => {
      const [before, now] = [held.get(event.pointerId), [event.offsetX, event.offsetY]];
      if (!before) return void (canvas.title = this.nameAt(now));
      const other = [...held.values()].find((finger) => finger !== before);
      if (other) this.zoom(gap(now, other) / (gap(before, other) || 1), other);
      else this.pan(now[0] - before[0], now[1] - before[1]);
      held.set(event.pointerId, now);
    };
    canvas.onkeydown = (event) => {
      const move = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      if (move) this.pan(...move);
    };
    byId("zoom-in").onclick = () => this.zoom(1.6);
    byId("zoom-out").onclick = () => this.zoom(1 / 1.6);
    byId("fit").onclick = () => this.fit();
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  onScreen([x, y]) {
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 + (y - this.centre[1]) * this.scale];
  }

  nameAt(pixel) {
    const call = this.routes.flatMap((route) => route.calls).find(({ at }) => at && gap(this.onScreen(at), pixel) < 7);
    if (call) return call.label;
    const isNear = (a, b) => gap(a, pixel) + gap(pixel, b) < Math.hypot(gap(a, b), 12);
    const passes = (line) => line.some((point, at) => at && isNear(this.onScreen(line[at - 1]), this.onScreen(point)));
    return this.data.names.find((name, index) => name && passes(this.lines[index])) ?? "";
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  cleared(canvas) {
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [this.width * devicePixelRatio, this.height * devicePixelRatio];
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = "round";
    return pen;
  }

  draw() {
    const [pen, top] = [this.cleared(this.canvas), this.cleared(this.overlay)];
    const steps = this.routes.reduce((sum, route) => sum + route.steps.length, 1);
    const width = Math.min(Math.max((90 * Math.sqrt(this.scale / this.fitted)) / Math.sqrt(steps), 2), 5);
    this.stroke(pen, this.lines.slice(0, this.data.streets), "#d3d5d0", Math.max(width / 2, 1));
    for (const dot of this.dots) this.disc(pen, dot, "#c2c5bf", 2.5);
    this.stroke(pen, this.leftOut, "#000", width, [0.1, 2 * width]);
    this.stroke(pen, this.unserved, `${this.data.unservedColour}4d`, width + 2);
    const driven = this.routes.map((route) => this.drivenBy(route));
    const only = (index, action) => driven[index].filter((step) => step.action === action).map((step) => step.points);
    this.routes.forEach((route, index) => this.stroke(pen, only(index, SERVE), route.colour, width));
    // Driving is drawn beside the street, or it would hide under the serving.
    this.routes.forEach((route, index) => this.stroke(pen, only(index, DRIVE), route.colour, 1.2, [4, 4], width / 2 + 1.5));
    const taken = new Set();
    this.routes.forEach((route, index) => this.mark(pen, driven[index], route, width, taken));
    for (const { calls, colour } of this.routes) {
      for (const call of calls) if (call.at) this.disc(pen, call.at, call.start <= this.time ? colour : "#c2c5bf", width + 1);
    }
    for (const line of this.unserved) if (!lengthOf(line)) this.cross(pen, line[0], width);
    for (const site of this.sites) this.sign(pen, site, [[0, -10], [9, 7], [-9, 7]]);
    for (const depot of this.depots) this.sign(pen, depot, [[-7, -7], [7, -7], [7, 7], [-7, 7]]);
    if (this.time < Infinity) this.routes.forEach((route, index) => this.vehicle(top, route, driven[index]));
    this.drawScale();
  }

  drivenBy(route) {
    const time = Math.min(this.time, this.data.isPatrol ? this.data.shift : Infinity);
    const steps = route.steps.filter((step) => step.start <= time);
    const last = steps.at(-1);
    if (last?.end > time) steps[steps.length - 1] = { ...last, points: cutAt(last.points, (time - last.start) / (last.end - last.start)) };
    return steps;
  }

  stroke(pen, lines, colour, width, dashes = [], aside = 0) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.setLineDash(dashes);
    const isOut = (axis, size) => (line) => line.every((point) => point[axis] < 0) || line.every((point) => point[axis] > size);
    const [isBeside, isBeyond] = [isOut(0, this.width), isOut(1, this.height)];
    for (const line of lines.map((points) => points.map((point) => this.onScreen(point)))) {
      if (isBeside(line) || isBeyond(line)) continue;
      pen.beginPath(); // one long path that crosses itself is far slower to draw
      line.forEach(([x, y], index) => {
        const [a, b] = [line[Math.max(index - 1, 0)], line[Math.min(index + 1, line.length - 1)]];
        const shift = aside && aside / (gap(a, b) || 1);
        pen.lineTo(x - (b[1] - a[1]) * shift, y + (b[0] - a[0]) * shift);
      });
      pen.stroke();
    }
    pen.setLineDash([]);
  }

  // A dot for a stop, and an arrow on a street where the screen has room for one.
  mark(pen, steps, { colour, calls }, width, taken) {
    for (const { points, action } of [...steps].sort((a, b) => b.action - a.action)) {
      const pixels = lengthOf(points) * this.scale;
      if (!pixels && action === SERVE && !calls.length) this.disc(pen, points[0], colour, width + 1);
      if (pixels < 18) continue;
      const [a, b] = cutAt(points, 0.55).slice(-2).map((point) => this.onScreen(point));
      const cell = `${Math.round(b[0] / 40)} ${Math.round(b[1] / 40)}`;
      if (taken.has(cell) || !gap(a, b)) continue;
      taken.add(cell);
      const [size, aside] = action === SERVE ? [width + 2.5, 0] : [3.5, width / 2 + 1.5];
      pen.save();
      pen.translate(...b);
      pen.rotate(Math.atan2(b[1] - a[1], b[0] - a[0]));
      this.polygon(pen, [[size, aside], [-size, aside + 0.8 * size], [-size, aside - 0.8 * size]], colour, 0.8);
      pen.restore();
    }
  }

  polygon(pen, corners, colour, edge) {
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: edge });
    pen.beginPath();
    corners.forEach((corner) => pen.lineTo(...corner));
    pen.closePath();
    pen.fill();
    pen.stroke();
  }

  sign(pen, point, corners) {
    const [x, y] = this.onScreen(point);
    this.polygon(pen, corners.map(([right, down]) => [x + right, y + down]), "#111", 2);
  }

  cross(pen, [x, y], size) {
    const arm = (size + 1) / this.scale;
    const arms = [arm, -arm].map((rise) => [[x - arm, y - rise], [x + arm, y + rise]]);
    this.stroke(pen, arms, this.data.unservedColour, 1.5);
  }

  disc(pen, point, colour, radius) {
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: radius / 5 });
    pen.beginPath();
    pen.arc(...this.onScreen(point), radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }

  vehicle(pen, route, steps) {
    const place = steps.at(-1)?.points.at(-1);
    if (!place) return;
    this.disc(pen, place, route.colour, 11);
    Object.assign(pen, { fillStyle: "#fff", font: "bold 12px sans-serif", textAlign: "center", textBaseline: "middle" });
    pen.fillText(route.number, ...this.onScreen(place));
  }

  drawScale() {
    const metresAPixel = this.data.metresPerUnit / this.scale;
    byId("scale").hidden = !metresAPixel;
    if (!metresAPixel) return;
    const metres = roundStep(Math.max(40 * metresAPixel, 1));
    byId("scale").firstChild.style.width = `${metres / metresAPixel}px`;
    byId("scale").lastChild.textContent = distance(metres);
  }
}
