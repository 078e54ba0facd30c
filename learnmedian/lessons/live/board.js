// What the hands-on lessons share. Python declares a lesson's figures with empty traces, and a
// board fills those in as the student acts.

import { readAddress, writeAddress } from "../../display/player/address.js";
import { element } from "../../display/player/dom.js";
import { recall, remember } from "../../display/player/memory.js";
import { circle, surfacesOn } from "../../display/player/surface.js";
import { euclidean, range, sum } from "./learner.js";

// For a page that was opened from disk, Firefox names the navigation "document" and not by its URL.
const firstName = performance.getEntriesByType("navigation")[0]?.name ?? "";
/** The lesson that this tab was loaded on, until its board has been made. */
let loadedOn = /** @type {string | undefined} */ (
  new URL(URL.canParse(firstName) ? firstName : location.href).searchParams.get("lesson") ?? ""
);

/**
 * A lesson's controls and score above its figures, and its story below them.
 * @template Rules what Python says about the lesson
 */
export class Board {
  /** @type {Set<import("../../display/player/surface.js").Surface>} */
  surfaces = new Set();
  isReady = false;

  /**
   * @param {import("../../display/player/player.js").Player} player
   * @param {Rules} rules
   */
  constructor(player, rules) {
    this.player = player;
    this.rules = rules;
    this.key = `board ${/** @type {{ name: string }} */ (rules).name}`;
    // The lesson on which the tab was loaded uses only its link. Any other gets the student's
    // earlier work back, unless the link already has one of its settings.
    const left = loadedOn === readAddress("lesson") ? null : recall(this.key);
    if (left && !Object.keys(left).some(readAddress)) writeAddress(left);
    loadedOn = undefined;
    this.row = element("div", "lm-tools lm-board", player.root);
    player.root.prepend(this.row);
    player.root.classList.add("lm-live");
    this.score = element("p", "lm-score", this.row);
    this.story = element("p", "lm-story", player.root, { role: "status" });
  }

  /** Called whenever the figures have been loaded. */
  update() {
    this.isReady = true;
    this.show();
    this.draw();
    this.keep();
  }

  /**
   * The student's work, as settings for the address.
   * @returns {Record<string, string | number>}
   */
  settings() {
    return {};
  }

  /** Put that work in the address, which the page may have written over, and in this tab's memory. */
  keep() {
    writeAddress(this.settings());
    remember(this.key, this.settings());
  }

  /** Fill in the figures and the words. */
  show() {}

  /** Lay the things to drag over the figures. Also called whenever their axes change. */
  draw() {}

  /**
   * @param {string} panel
   * @param {Record<string, Attributes>} traces
   */
  fill(panel, traces) {
    return this.isReady ? this.player.panel(panel)?.fill(traces) : undefined;
  }

  /**
   * Draw shapes over a panel, or over every map.
   * @param {string} panel
   * @param {(surface: import("../../display/player/surface.js").Surface) => Shape[]} shapes
   */
  overlay(panel, shapes) {
    if (!this.isReady) return;
    for (const surface of surfacesOn(this.player, panel)) {
      this.surfaces.add(surface);
      surface.draw(shapes(surface));
    }
  }

  /**
   * Rings on the map by which the student moves places, which are changed in the array given.
   * @param {Place[]} places
   * @param {string} noun what a screen reader calls each
   * @param {number} [radius] in the map's units. Without it a ring is as large as a center
   */
  drawRings(places, noun, radius) {
    this.overlay("map", (surface) => {
      const [left, right] = surface.panel.plot._fullLayout.xaxis.range;
      const unit = surface.pixel([1, 0])[0] - surface.pixel([0, 0])[0];
      const stride = (right - left) / 100;
      return places.map((at, index) => {
        const move = (/** @type {Place} */ place) => {
          places[index] = /** @type {Place} */ (place.map((each) => Number(each.toFixed(2))));
          this.show();
          this.draw();
          this.keep();
        };
        /** @param {Place} by */
        const nudge = ([dx, dy]) =>
          move(surface.inView([at[0] + stride * dx, at[1] + stride * dy]));
        const kind = radius ? "lm-cluster" : "lm-center";
        return {
          key: `${noun} ${index}`,
          tag: "circle",
          attributes: circle(surface.pixel(at), radius ? radius * unit : 14, kind),
          grip: { label: `${noun} ${index + 1}`, at, move, nudge },
        };
      });
    });
  }

  /**
   * A button that keeps the focus, so that Enter presses it again.
   * @param {string} words
   * @param {() => void} action
   */
  button(words, action) {
    const node = element("button", "", this.row, { type: "button" });
    node.textContent = words;
    node.onclick = () => this.isReady && node.ariaDisabled !== "true" && action();
    return node;
  }

  /**
   * A row of buttons of which one is pressed.
   * @param {string} label
   * @param {string[]} options
   * @param {number} chosen
   * @param {(index: number) => void} onChoice
   */
  choice(label, options, chosen, onChoice) {
    const group = element("div", "lm-choice", this.row, { role: "group", "aria-label": label });
    const mark = (/** @type {number} */ pressed) => {
      for (const [index, node] of buttons.entries()) node.ariaPressed = `${index === pressed}`;
    };
    const buttons = options.map((words, index) =>
      group.appendChild(
        this.button(words, () => {
          mark(index);
          onChoice(index);
        }),
      ),
    );
    mark(chosen);
    return group;
  }

  remove() {
    this.isReady = false;
    this.player.root.classList.remove("lm-live");
    this.row.remove();
    this.story.remove();
    for (const surface of this.surfaces) surface.remove();
  }
}

/**
 * The places in a setting of the address, which has their numbers joined by _. Unless it has as
 * many as `usual`, and none is far off any board, the result is a copy of `usual`.
 * @param {string} name
 * @param {Place[]} usual
 * @returns {Place[]}
 */
export function linkedPlaces(name, usual) {
  const given = readAddress(name).split("_").map(Number.parseFloat);
  const isValid = given.length === 2 * usual.length && given.every((each) => Math.abs(each) <= 200);
  return usual.map((at, i) => (isValid ? [given[2 * i], given[2 * i + 1]] : at));
}

/**
 * Places as a setting for `linkedPlaces`, or "" if they are the `usual` ones.
 * @param {Place[]} places
 * @param {Place[]} usual
 */
export function placesSetting(places, usual) {
  return `${places}` === `${usual}` ? "" : places.flat().join("_");
}

/**
 * The data of a trace through these places. A null breaks a line.
 * @param {(number[] | null)[]} places
 */
export function xy(places) {
  const given = places.length ? places : [null]; // Plotly would drop a trace with no data at all
  return { x: given.map((at) => at?.[0] ?? null), y: given.map((at) => at?.[1] ?? null) };
}

/**
 * The data of a layer of heat.
 * @param {{ points: number[][], mass: number[] }} solution
 */
export function heatOf({ points, mass }) {
  const { x, y } = xy(points);
  return { "meta.x": x, "meta.y": y, "meta.mass": [...mass] };
}

/**
 * The outline of a circle, as places for `xy`.
 * @param {number[]} middle
 * @param {number} radius
 */
export function outline([x, y], radius) {
  const angles = range(61).map((step) => (step * Math.PI) / 30);
  return [...angles.map((a) => [x + radius * Math.cos(a), y + radius * Math.sin(a)]), null];
}

/**
 * What each point pays to reach its nearest center, their sum, and the trace of those ways.
 * @param {number[][]} points
 * @param {number[][]} centers
 */
export function serve(points, centers) {
  const nearest = points.map((point) =>
    centers.reduce((a, b) => (euclidean(point, b) < euclidean(point, a) ? b : a)),
  );
  const paid = points.map((point, i) => euclidean(point, nearest[i]));
  const ties = xy(points.flatMap((point, i) => [point, nearest[i], null]));
  return { paid, cost: sum(paid), ties };
}

/** @param {string[]} words */
export function listed(words) {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}
