// The shapes on the Drift lab's timeline: a bar for each effect, with an edge at either end.

import { clamp } from "../../display/player/dom.js";

/** In pixels: the narrowest bar, an edge, and a letter of a bar's name. */
const [NARROWEST, EDGE, LETTER] = [8, 7, 6.2];

/**
 * @param {import("./lab.js").Lab} lab
 * @param {import("../../display/player/surface.js").Surface} surface
 * @param {Handles} handles
 * @returns {Shape[]}
 */
export function barShapes(lab, surface, handles) {
  const last = handles.rounds[handles.rounds.length - 1];
  const room = surface.pixel([last + 0.5, 0])[0];
  return handles.effects.flatMap(({ id, title, kind, row, start = 0, end = 0 }) => {
    /**
     * @param {string} label
     * @param {(by: number) => number[]} shifted the start and the end, after a drag of so many rounds
     */
    const shifting = (label, shifted) => {
      const timed = (/** @type {number} */ by) => {
        const [from, until] = shifted(Math.round(by));
        return /** @type {Gesture} */ ({ do: "time", id, start: from, end: until });
      };
      const grip = lab.grip(label, [0, 0], id, ([by]) => timed(by));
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

    const [from, top] = surface.pixel([start - 0.5, row - 0.42]);
    const [until, bottom] = surface.pixel([end + 0.5, row + 0.42]);
    // Both edges stay in view, even where a bar takes no time or the whole run.
    const width = clamp(until - from, NARROWEST + 2 * EDGE, room);
    const x = clamp((from + until - width) / 2, 0, room - width);
    const box = { y: top, height: bottom - top, rx: 3 };
    const state = id === handles.selected ? "lm-selected" : "";
    const needs = kind.length * LETTER;
    const outside = x + width + needs < room ? x + width + 3 : x - needs - 3;
    const words = { x: needs < width - 2 * EDGE ? x + EDGE + 2 : outside, y: (top + bottom) / 2 };
    const edge = { ...box, width: EDGE, class: `lm-edge ${state}` };
    return [
      {
        key: id,
        tag: "rect",
        attributes: { ...box, x, width, class: `lm-span ${state}` },
        grip: whole,
      },
      { key: `${id} start`, tag: "rect", attributes: { ...edge, x }, grip: opening },
      {
        key: `${id} end`,
        tag: "rect",
        attributes: { ...edge, x: x + width - EDGE },
        grip: closing,
      },
      {
        key: `${id} name`,
        tag: "text",
        layer: 1,
        attributes: { ...words, class: "lm-name" },
        text: kind,
      },
    ];
  });
}
