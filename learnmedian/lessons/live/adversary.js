// The student as the adversary, against both roundings of the same mass.

import { readAddress } from "../../display/player/address.js";
import { Board, heatOf, xy } from "./board.js";
import {
  bestSubset,
  euclidean,
  MirrorDescent,
  makeRound,
  randomizedRounding,
  range,
  reduceRound,
  roundMass,
  sum,
} from "./learner.js";

/**
 * @typedef {object} DuelRules
 * @property {number} k there are k + 1 clusters, each of k + 1 sites
 * @property {number[][]} matrix the distances between the sites
 * @property {Place[]} places where each site is drawn
 * @property {Place[]} middles of the clusters
 * @property {number[]} opening the clusters, from 0, that were shown before the student's turn
 */

const [MOST_MOVES, MANY_MOVES, FIRST_MOVES] = [200, 20, 8];
const NO_MOVES = "none";

/** The paper's learner on the adversary's clusters. A site is a point with its row as coordinate. */
export class Duel {
  /** @type {{ cluster: number, mass: number, isMissed: boolean, chance: number, ratios: (number | null)[] }[]} */
  rounds = [];
  /** The summed cost of each rounding. Randomized rounding's is the expected one. */
  costs = [0, 0];

  /** @param {DuelRules} rules */
  constructor({ k, matrix, opening }) {
    this.k = k;
    this.sites = matrix.map((_, row) => [row]);
    /** @type {import("./learner.js").Distance} */
    this.distance = (a, b) => matrix[a[0]][b[0]];
    /** How often each site has been shown. */
    this.counts = matrix.map(() => 0);
    this.descent = new MirrorDescent(k, { distance: this.distance });
    for (const points of [this.sites, ...opening.map((each) => this.members(each))])
      this.learn(points);
  }

  /** @param {number} cluster */
  members(cluster) {
    return this.sites.slice(cluster * (this.k + 1), (cluster + 1) * (this.k + 1));
  }

  /** @param {number[][]} points */
  learn(points) {
    this.descent.learn(reduceRound(makeRound(points), this.k, this.distance));
  }

  /** Each set of centers that randomized rounding may draw, with its probability. */
  draws() {
    const { weights } = randomizedRounding(this.descent);
    const ends = weights.map((_, slot) => sum(weights.slice(0, slot + 1)) % 1);
    const cuts = [0, ...ends.sort((a, b) => a - b), 1];
    return cuts.slice(1).map((cut, i) => ({
      chance: cut - cuts[i],
      centers: roundMass(this.descent, (cuts[i] + cut) / 2),
    }));
  }

  /**
   * @param {number} cluster
   * @param {number[][]} centers
   */
  covers(cluster, centers) {
    return centers.some(([row]) => Math.floor(row / (this.k + 1)) === cluster);
  }

  /** @param {number} cluster */
  massIn(cluster) {
    const { mass, points } = this.descent;
    return sum(mass.filter((_, i) => this.covers(cluster, [points[i]])));
  }

  /** A cluster in which deterministic rounding has no center. */
  get bare() {
    const centers = roundMass(this.descent);
    return range(this.k + 1).findIndex((cluster) => !this.covers(cluster, centers));
  }

  /**
   * Show a cluster. All rounds have the same optimum, so ratios of costs are ratios of losses.
   * There are none until every cluster has been shown, as fixed centers could then cover them all.
   * @param {number} cluster
   */
  play(cluster) {
    const [points, draws] = [this.members(cluster), this.draws()];
    const cost = (/** @type {number[][]} */ centers) =>
      sum(points.map((point) => Math.min(...centers.map((at) => this.distance(point, at)))));
    const centers = roundMass(this.descent);
    this.costs[0] += cost(centers);
    this.costs[1] += sum(draws.map((each) => each.chance * cost(each.centers)));
    for (const [row] of points) this.counts[row] += 1;
    const all = { points: this.sites, weights: this.counts };
    const fixed = bestSubset(all, this.sites, this.k, this.distance).cost;
    const round = {
      cluster,
      mass: this.massIn(cluster),
      isMissed: !this.covers(cluster, centers),
      chance: sum(draws.map((each) => (this.covers(cluster, each.centers) ? each.chance : 0))),
      ratios: this.costs.map((paid) => (this.counts.includes(0) ? null : paid / fixed)),
    };
    this.rounds.push(round);
    this.learn(points);
  }
}

/** @extends {Board<DuelRules>} */
export class Adversary extends Board {
  duel = new Duel(this.rules);
  /** Why the link's moves were not used, until the next move. */
  refusal = "";

  /** @param {ConstructorParameters<typeof Board<DuelRules>>} given */
  constructor(...given) {
    super(...given);
    const [moves, count] = [readAddress("moves"), this.rules.k + 1];
    if (!moves) {
      for (const _ of range(FIRST_MOVES)) this.duel.play(this.duel.bare);
    } else if (new RegExp(`^[1-${count}]{0,${MOST_MOVES}}$`).test(moves)) {
      for (const move of moves) this.duel.play(Number(move) - 1);
    } else if (moves !== NO_MOVES) {
      this.refusal = `The link's moves must be at most ${MOST_MOVES} digits from 1 to ${count}. `;
    }
    this.row.classList.add("lm-equals");
    for (const cluster of range(count))
      this.button(`Cluster ${cluster + 1}`, () => this.play(cluster));
    this.button(`The bare one, ${MANY_MOVES} times`, () => {
      for (const _ of range(MANY_MOVES)) this.play(this.duel.bare);
    });
    this.button("Start again", () => {
      this.duel = new Duel(this.rules);
      this.update();
    });
  }

  /** @param {Place} place */
  click(place) {
    const lengths = this.rules.middles.map((middle) => euclidean(middle, place));
    this.play(lengths.indexOf(Math.min(...lengths)));
  }

  /** @param {number} cluster */
  play(cluster) {
    if (this.duel.rounds.length < MOST_MOVES) this.duel.play(cluster);
    this.refusal = "";
    this.update();
  }

  settings() {
    return { moves: this.duel.rounds.map(({ cluster }) => cluster + 1).join("") || NO_MOVES };
  }

  show() {
    const { places, k } = this.rules;
    const { descent, rounds, counts } = this.duel;
    const t = rounds.length;
    const placed = (/** @type {number[][]} */ sites) => sites.map(([row]) => places[row]);
    this.fill("map", {
      mass: heatOf({ points: placed(descent.points), mass: descent.mass }),
      deterministic: xy(placed(roundMass(descent))),
      masses: { text: range(k + 1).map((cluster) => this.duel.massIn(cluster).toFixed(2)) },
    });
    const curve = (/** @type {number} */ which) =>
      xy(rounds.map(({ ratios: r }, u) => (r[which] === null ? null : [u + 1, r[which]])));
    this.fill("ratio", {
      deterministic: curve(0),
      randomized: curve(1),
      // Only a full redraw, which `visible` brings about, widens the axes.
      level: { ...xy([0, Math.max(t, 12) + 0.5].map((x) => [x, k + 1])), visible: true },
    });
    const missed = [
      rounds.filter((each) => each.isMissed).length,
      sum(rounds.map((each) => 1 - each.chance)).toFixed(1),
      Math.min(...counts),
    ];
    const misses = `Rounds missed, of ${t}: deterministic ${missed[0]}, randomized ${missed[1]} on average, the best fixed centers ${missed[2]}.`;
    const last = rounds.at(-1);
    const [deterministic, randomized] = last?.ratios.map((ratio) => ratio?.toFixed(2)) ?? [];
    this.score.textContent = deterministic
      ? `Ratio: deterministic ${deterministic}, randomized ${randomized}`
      : `The ratios start once you have chosen all ${k + 1}.`;
    const drew = last
      ? `Before this round cluster ${last.cluster + 1} had a mass of ${last.mass.toFixed(2)}, and a ${(100 * last.chance).toFixed(0)}% chance of a randomized center. `
      : "";
    const turn =
      t < MOST_MOVES ? `Choose the cluster for round ${t + 1}.` : "That was the last round.";
    this.story.textContent = `${this.refusal}${t ? misses : ""} ${drew}${turn}`;
  }
}
