// The rounds of a game, and how the paper's learner plays them.

import { serve } from "./board.js";
import {
  bestSubset,
  euclidean,
  MirrorDescent,
  makeRound,
  range,
  reduceRound,
  roundMass,
  sum,
} from "./learner.js";
import { inDisc, seededRandom, shuffled } from "./random.js";

/**
 * @typedef {object} GameRules
 * @property {Place[]} centers where the student's k centers start
 * @property {Place[]} towns the middles of the places where a cluster can be
 * @property {number} rounds
 * @property {number[]} jumps the rounds in which a cluster jumps to another town
 * @property {number} stepSize
 */

const TOWN = { radius: 9, sites: 5, shown: 4 };
/** How many rounds the paper's learner may take to follow a jump. */
const [QUICKEST, SLOWEST] = [2, 4];
/** The best fixed sites must lose by this factor, which leaves room for centers between sites. */
const LEAD = 1.15;

/**
 * The game for a seed. Rounds are drawn until they make the lesson's point: the paper's learner
 * follows each jump within a few rounds, and beats all centers that stand still.
 * @param {GameRules} rules
 * @param {number} seed
 */
export function drawGame(rules, seed) {
  const random = seededRandom(seed);
  for (;;) {
    const { points, jumps } = drawPoints(rules, random);
    const played = playRounds(rules, points);
    const followed = jumps.map(({ round, town }) => {
      const isThere = (/** @type {number[]} */ at) => euclidean(at, town) <= TOWN.radius;
      const lag = played.slice(round).findIndex(({ centers }) => centers.some(isThere));
      return { round, town, lag };
    });
    if (!followed.every(({ lag }) => QUICKEST <= lag && lag <= SLOWEST)) continue;

    const [k, sites] = [rules.centers.length, makeRound(points.flat()).points];
    const optima = points.map((each) => bestSubset(makeRound(each), sites, k).cost);
    const losses = played.map(({ centers }, t) => serve(points[t], centers).cost / optima[t]);
    const weights = points.flatMap((each, t) => each.map(() => (t ? 1 / optima[t] : 0)));
    const fixed = bestSubset({ points: points.flat(), weights }, sites, k);
    if (fixed.cost > LEAD * sum(losses.slice(1))) {
      return { points, played, optima, losses, fixed, jumps: followed };
    }
  }
}

/**
 * @param {{ points: number[][], mass: number[] }} solution
 * @param {Place} town
 */
export function massIn({ points, mass }, town) {
  return sum(mass.filter((_, i) => euclidean(points[i], town) <= TOWN.radius));
}

/**
 * The points of each round from 0. Cluster i is in town i until its jump, and then in town k + i.
 * @param {GameRules} rules
 * @param {() => number} random
 */
function drawPoints({ centers, towns, rounds, jumps }, random) {
  const [k, middles] = [centers.length, shuffled(random, towns)];
  const sites = middles.map((middle) => inDisc(random, middle, TOWN.radius, TOWN.sites));
  const points = range(rounds + 1).map((t) =>
    range(k).flatMap((i) =>
      shuffled(random, sites[t >= jumps[i] ? k + i : i]).slice(0, TOWN.shown),
    ),
  );
  return { points, jumps: jumps.map((round, i) => ({ round, town: middles[k + i] })) };
}

/**
 * The mass and centers that the paper's learner commits to for each round. Round 0 repeats round 1's.
 * @param {GameRules} rules
 * @param {Place[][]} points
 */
function playRounds({ centers, stepSize }, points) {
  const descent = new MirrorDescent(centers.length, { stepSize });
  const after = points.slice(0, -1).map((each) => {
    descent.learn(reduceRound(makeRound(each), centers.length));
    return { points: [...descent.points], mass: [...descent.mass], centers: roundMass(descent) };
  });
  return [after[0], ...after];
}
