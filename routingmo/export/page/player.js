// A button and a slider that run through the day.

import { element, refill } from "./dom.js";
import { moment } from "./words.js";

/** @import {Clock} from "./types.js" */

const PLAYBACK_SECONDS = 30;
const KEY_STEPS = 100; // presses of an arrow key from the start to the end

export class Player {
  #button = element("button", { id: "play", onclick: () => this.#play(!this.#frameRequest) }, "Play");
  #slider = element("input", { id: "time", type: "range", min: 0, max: KEY_STEPS, step: "any", "aria-label": "Time" });
  #output = element("span", { id: "clock" });
  #frameRequest = 0;
  /** @type {[number, number]} */
  #hours = [0, 0];

  /**
   * @param {HTMLElement} frame
   * @param {Clock} clock
   * @param {(time: number) => void} show is told each new time, and Infinity at the end
   */
  constructor(frame, clock, show) {
    this.clock = clock;
    this.show = show;
    this.#slider.valueAsNumber = KEY_STEPS;
    this.#slider.oninput = () => {
      this.#play(false);
      this.#tell();
    };
    refill(frame, [this.#button, this.#slider, this.#output]);
  }

  /** @param {[number, number]} hours */
  setHours(hours) {
    this.#hours = hours;
    this.#tell();
  }

  #tell() {
    const [share, [first, last]] = [this.#slider.valueAsNumber / KEY_STEPS, this.#hours];
    const now = first + share * (last - first);
    this.#slider.setAttribute("aria-valuetext", (this.#output.textContent = moment(now, this.clock)));
    this.show(share < 1 ? now : Infinity);
  }

  /** @param {boolean} isOn */
  #play(isOn) {
    cancelAnimationFrame(this.#frameRequest);
    this.#frameRequest = 0;
    this.#button.textContent = isOn ? "Pause" : "Play";
    const [from, began] = [this.#slider.valueAsNumber % KEY_STEPS, performance.now()];
    const advance = () => {
      this.#slider.valueAsNumber = from + (KEY_STEPS * (performance.now() - began)) / 1000 / PLAYBACK_SECONDS;
      this.#tell();
      if (this.#slider.valueAsNumber < KEY_STEPS) this.#frameRequest = requestAnimationFrame(advance);
      else this.#play(false);
    };
    if (isOn) advance();
  }
}
