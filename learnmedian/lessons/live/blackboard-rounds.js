// The blackboard's example: reading the lecturer's rounds, and every number of the learner's steps.

import { deterministicRounding, fillUp, MirrorDescent, makeRound, reduceRound } from "./learner.js";

const [MOST_ROUNDS, MOST_POINTS] = [30, 12];
const NUMBER = /^[+-]?(\d{1,6}(\.\d{0,6})?|\.\d{1,6})$/;

/**
 * The points of each round, from a text with one round a line. Throws an Error that names the line.
 * @param {string} text
 * @param {number} k
 */
export function readRounds(text, k) {
  const rounds = [];
  for (const [index, line] of text.replaceAll("−", "-").split("\n").entries()) {
    const words = line.split(/[\s,]+/).filter(Boolean);
    if (!words.length) continue;
    const problem =
      rounds.length < MOST_ROUNDS
        ? problemIn(line, words, k)
        : `the blackboard takes at most ${MOST_ROUNDS} rounds. Delete some.`;
    if (problem) throw new Error(`Line ${index + 1}: ${problem}`);
    rounds.push(words.map((word) => Number(word) + 0)); // which turns -0 into 0
  }
  if (!rounds.length) throw new Error("Type one round on each line, such as 0 1 4.");
  return rounds;
}

/**
 * What is wrong with a line, and the cure, or "".
 * @param {string} line
 * @param {string[]} words
 * @param {number} k
 */
function problemIn(line, words, k) {
  const bad = words.find((word) => !NUMBER.test(word));
  if (bad) {
    return (
      `“${bad.slice(0, 20)}” is not a number that fits here. Write numbers such as 4 or -2.5, ` +
      "with at most six digits on each side of the point."
    );
  }
  if (/\d,\d/.test(line) && /\d,?\s+[-+.\d]/.test(line)) {
    return "a comma between two digits is unclear. Write 2.5 for a decimal, and put a space between numbers.";
  }
  const distinct = new Set(words.map(Number)).size;
  if (distinct > MOST_POINTS) return `a round has at most ${MOST_POINTS} points here. Delete some.`;
  if (distinct > k) return "";
  return (
    `a round needs more than k = ${k} different points, since its optimum would otherwise be 0. ` +
    "Add a point, or lower k."
  );
}

/**
 * For each round, its medians, the step that they cause, and the rounding after it. Round 0 has no
 * step. Arrays run over the candidates, whose places on the line are `sites`.
 * @param {number[][]} rounds
 * @param {number} k
 */
export function workThrough(rounds, k) {
  const descent = new MirrorDescent(k);
  return rounds.map((points) => {
    const medians = reduceRound(makeRound(points.map((x) => [x, 0])), k);
    descent.learn(medians);
    const { costs, threshold, opened } = deterministicRounding(descent);
    return {
      points,
      medians,
      step: descent.lastStep,
      sites: descent.points.map(([x]) => x),
      mass: [...descent.mass],
      rounding: { costs, threshold, opened, centers: fillUp(descent, opened) },
    };
  });
}
