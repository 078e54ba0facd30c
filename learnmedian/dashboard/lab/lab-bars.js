// The shapes on the Drift lab's timeline: a bar for each effect, in the lane of its cluster.

import { clamp } from "../../display/player/dom.js";

/** In pixels: the narrowest bar, an edge, a letter of a bar's name, and the least height for one. */
const [NARROWEST, EDGE, LETTER, LINE] = [7, 5, 6, 11];
/** Bars that overlap share their lane's height, in up to this many rows. */
const MOST_ROWS = 3;

/**
 * @param {import("./lab.js").Lab} lab
 * @param {import("../../display/player/surface.js").Surface} surface
 * @param {Handles} handles
 * @returns {Shape[]}
 */
export function barShapes(lab, surface, handles) {
  const last = handles.rounds[handles.rounds.length - 1];
  const room = surface.pixel([last + 0.5, 0])[0];
  return handles.clusters.flatMap(({ id, lane }) => {
    const [top, bottom] = [lane - 0.44, lane + 0.44].map((y) => surface.pixel([0, y])[1]);
    const bars = handles.effects
      .filter((effect) => effect.cluster === id)
      .map((effect) => {
        const [from, until] = [effect.start - 0.5, effect.end + 0.5].map(
          (t) => surface.pixel([t, 0])[0],
        );
        // Both edges stay in view, even where a bar takes no time or the whole run.
        const width = clamp(until - from, NARROWEST + 2 * EDGE, room);
        const x = clamp((from + until - width) / 2, 0, room - width);
        return { effect, x, width, y: top, height: bottom - top };
      });
    stack(bars);
    return bars.flatMap((bar) => {
      const isSelected = bar.effect.id === handles.selected;
      return [...gripsOf(lab, bar, last, isSelected), ...nameOf(bar, bars, room)];
    });
  });
}

/**
 * Sort one lane's bars from left to right, and divide the height of those that overlap.
 * @param {Bar[]} bars
 */
function stack(bars) {
  bars.sort((one, other) => one.x - other.x);
  for (let first = 0; first < bars.length; ) {
    /** @type {number[]} Where each row's last bar ends. */
    const ends = [];
    const rows = [];
    for (const { x, width } of bars.slice(first)) {
      if (ends.length && x >= Math.max(...ends) - 1) break;
      const free = ends.findIndex((end) => end - 1 <= x);
      const spare = ends.length < MOST_ROWS ? ends.length : ends.indexOf(Math.min(...ends));
      const row = free < 0 ? spare : free;
      ends[row] = Math.max(ends[row] ?? 0, x + width);
      rows.push(row);
    }
    for (const row of rows) {
      const bar = bars[first++];
      bar.height /= ends.length;
      bar.y += row * bar.height;
    }
  }
}

/**
 * A bar, with an edge at either end.
 * @param {import("./lab.js").Lab} lab
 * @param {Bar} bar
 * @param {number} last the last round
 * @param {boolean} isSelected
 * @returns {Shape[]}
 */
function gripsOf(lab, { effect, x, y, width, height }, last, isSelected) {
  const { id, title, start, end } = effect;
  /**
   * @param {string} label
   * @param {(by: number) => number[]} shifted the start and the end, after a drag of so many rounds
   */
  const shifting = (label, shifted) => {
    const grip = lab.grip(label, [0, 0], id, ([by]) => {
      const [from, until] = shifted(Math.round(by));
      return { do: "time", id, start: from, end: until };
    });
    grip.isFree = true;
    grip.nudge = ([by]) => grip.move([by, 0]);
    return grip;
  };
  const whole = shifting(`${title}, rounds ${start} to ${end}`, (by) => {
    const allowed = clamp(by, -start, last - end);
    return [start + allowed, end + allowed];
  });
  const opening = shifting(`Start of ${title}`, (by) => [clamp(start + by, 0, end), end]);
  const closing = shifting(`End of ${title}`, (by) => [start, clamp(end + by, start, last)]);

  const state = isSelected ? "lm-selected" : "";
  const box = { x, y, width, height: Math.max(height - 1, 1), rx: 2, class: `lm-span ${state}` };
  const edge = { ...box, width: EDGE, class: `lm-edge ${state}` };
  const shape = { tag: "rect", layer: Number(isSelected), tip: whole.label };
  return [
    { ...shape, key: id, attributes: box, grip: whole },
    { ...shape, key: `${id} start`, attributes: edge, grip: opening },
    { ...shape, key: `${id} end`, attributes: { ...edge, x: x + width - EDGE }, grip: closing },
  ];
}

/**
 * A bar's name: inside it, or else beside it, wherever it covers no other bar of the lane.
 * @param {Bar} bar
 * @param {Bar[]} lane
 * @param {number} room the lane's width
 * @returns {Shape[]}
 */
function nameOf(bar, lane, room) {
  const { effect, x, y, width, height } = bar;
  const needs = effect.kind.length * LETTER;
  /** Whether the name fits from here on, with a margin before it for another bar's name. */
  const isFree = (/** @type {number} */ from, margin = 0) =>
    from > 0 &&
    from + needs < room &&
    lane.every(
      (other) => other === bar || other.x > from + needs || other.x + other.width < from - margin,
    );
  const left = [
    needs < width - 2 * EDGE && x + EDGE + 2,
    isFree(x + width + 3) && x + width + 3,
    isFree(x - needs - 3, 110) && x - needs - 3,
  ].find(Boolean);
  if (!left || height < LINE) return [];
  const attributes = { x: left, y: y + height / 2, class: "lm-name" };
  return [{ key: `${effect.id} name`, tag: "text", layer: 2, attributes, text: effect.kind }];
}
