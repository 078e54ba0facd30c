// The row of controls: buttons, the slider, the counter and the speed.

import { element, setText } from "./dom.js";

const SPEEDS = [1, 2, 5, 10, 20, 50, 200];
const ICONS = {
  first: "M5 5h2v14H5zM19 5v14L8 12z",
  back: "M15.5 4.5 8 12l7.5 7.5 1.6-1.6L11.2 12l5.9-5.9z",
  play: "M7 4v16l13-8z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  forward: "M8.5 4.5 16 12l-7.5 7.5-1.6-1.6L12.8 12 6.9 6.1z",
  last: "M17 5h2v14h-2zM5 5v14l11-7z",
};

/**
 * @param {HTMLElement} button
 * @param {keyof typeof ICONS} icon
 * @param {string} label
 */
function setIcon(button, icon, label) {
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`;
  button.setAttribute("aria-label", label);
  button.title = label;
}

export class Bar {
  isSpeedChosen = false;

  /**
   * @param {HTMLElement} parent
   * @param {{ jump(frame: number): void, step(by: number): void, toggle(): void }} actions
   */
  constructor(parent, actions) {
    /** @type {HTMLElement} */
    this.node = element("div", "lm-bar", parent, { role: "group", "aria-label": "Player" });
    this.button("first", "First", () => actions.jump(0));
    this.button("back", "Back", () => actions.step(-1));
    this.toggle = this.button("play", "Play", () => actions.toggle());
    this.button("forward", "Forward", () => actions.step(1));
    this.button("last", "Last", () => actions.jump(Number.POSITIVE_INFINITY));
    this.slider = element("input", "lm-slider", this.node, { type: "range", min: "0" });
    this.slider.oninput = () => actions.jump(this.slider.valueAsNumber);
    this.counter = element("span", "lm-counter", this.node);
    this.speeds = element("select", "lm-speed", this.node, { "aria-label": "Speed" });
    for (const speed of SPEEDS) this.speeds.add(new Option(`${speed} a second`, `${speed}`));
    this.speeds.onchange = () => {
      this.isSpeedChosen = true;
    };
  }

  /**
   * Fit the controls to a reel's frames, and take its speed unless the visitor has chosen one.
   * @param {Frames} frames
   */
  prepare({ name, counters, speed }) {
    if (!this.isSpeedChosen) this.speeds.value = `${speed}`;
    this.slider.max = `${counters.length - 1}`;
    this.slider.setAttribute("aria-label", name);
    const longest = Math.max(...counters.map((each) => each.length));
    this.counter.style.minWidth = `min(${longest * 0.88}ch, 100%)`;
  }

  /** Frames a second. */
  get speed() {
    return Number(this.speeds.value);
  }

  /**
   * @param {keyof typeof ICONS} icon
   * @param {string} label
   * @param {() => void} action
   */
  button(icon, label, action) {
    const node = element("button", `lm-${icon}`, this.node, { type: "button" });
    setIcon(node, icon, label);
    node.onclick = (event) => {
      action();
      if (event.detail) node.blur(); // after a mouse click, space should still mean play
    };
    return node;
  }

  /**
   * @param {Frames} frames
   * @param {number} frame
   */
  show({ counters }, frame) {
    this.slider.value = `${frame}`;
    this.slider.setAttribute("aria-valuetext", counters[frame]);
    setText(this.counter, counters[frame]);
  }

  /** @param {boolean} playing */
  showPlaying(playing) {
    setIcon(this.toggle, playing ? "pause" : "play", playing ? "Pause" : "Play");
  }
}
