// Figures as text, and elements. Text is only ever set as text, so a name cannot become markup.

const byId = (id) => document.getElementById(id);

function element(tag, attributes = {}, ...children) {
  const isSvg = ["line", "circle", "text", "path", "title"].includes(tag);
  const node = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") node.onclick = value;
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

function duration(seconds, exact = false) {
  const two = (value) => String(value).padStart(2, "0");
  const whole = seconds >= 3600 && !exact ? 60 * Math.round(seconds / 60) : Math.round(seconds);
  const [hours, minutes, rest] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  if (whole < 60) return `${rest}s`;
  return (hours ? `${hours}h${two(minutes)}m` : `${minutes}m`) + (rest ? `${two(rest)}s` : "");
}

function timeOfDay(seconds) {
  const minutes = Math.round(seconds / 60);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

function figure(value, isTime, exact = false) {
  if (isTime) return duration(value, exact);
  return value.toLocaleString("en", Math.abs(value) < 1000 ? { maximumSignificantDigits: 5 } : { maximumFractionDigits: +exact });
}

const distance = (metres) => (metres < 1000 ? `${metres} m` : `${+(metres / 1000).toFixed(1)} km`);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

// The smallest round number that is no less than `least`.
function roundStep(least, isTime = false) {
  const clockSteps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600];
  if (isTime) return clockSteps.find((step) => step >= least) ?? 3600 * roundStep(least / 3600);
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}
