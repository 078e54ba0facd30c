// The paper's learner with both roundings, for the lessons that run in the browser.
//
// learners/paper/ is the reference, and has the reasons. Most functions here bear its names, and a
// test holds the two to the same masses and centers. Of its options, only the step size, the most
// candidates and our forgetting can be set. It tries every subset for a round's medians, so rounds
// must be small.

/** @typedef {number[]} Point */
/** @typedef {(a: Point, b: Point) => number} Distance */
/** @typedef {{ points: Point[], weights: number[] }} Round */
/** @typedef {{ k: number, mass: number[], distances: number[][] }} Solution Mass on candidates. */
/** @typedef {{ costs: number[], order: number[], threshold: number, opened: number[] }} Filtering */
/** @typedef {{ filtering: Filtering, line: number[], radii: number[], weights: number[] }} Intervals */
/**
 * @typedef {object} Step The intermediate values of one update, for the blackboard.
 * @property {number[]} radii M, for each median
 * @property {number[]} before the mass on each candidate
 * @property {number[]} pulls the subgradient, with its sign turned
 * @property {number[]} stepped the mass after the step, and before the projection
 * @property {number} largestGradient
 * @property {number} rate η
 * @property {number} shift λ
 */

/** Values that differ by less than this share are tied. */
const TIE = 1e-6;
const UNIT = 1 - 1e-12;

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {number} length */
export const range = (length) => Array.from({ length }, (_, index) => index);

/** @type {Distance} */
export const euclidean = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/**
 * A round of these points in lexicographic order, in which equal points add up their weights.
 * @param {Point[]} given
 * @returns {Round}
 */
export function makeRound(given) {
  /** @type {Round} */
  const { points, weights } = { points: [], weights: [] };
  for (const point of [...given].sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    if (points.at(-1)?.every((value, axis) => value === point[axis])) weights[points.length - 1]++;
    else weights[points.push(point) - 1] = 1;
  }
  return { points, weights };
}

/**
 * The k sites that serve a round most cheaply. Of sets that tie, the first is taken.
 * @param {Round} round
 * @param {Point[]} sites
 * @param {number} k
 * @param {Distance} distance
 */
export function bestSubset({ points, weights }, sites, k, distance = euclidean) {
  const columns = sites.map((site) => points.map((point, i) => weights[i] * distance(point, site)));
  const nearest = range(k + 1).map(() => points.map(() => Infinity));
  const rows = range(k);
  let best = { centers: sites, cost: Infinity };
  const extend = (/** @type {number} */ depth, /** @type {number} */ first) => {
    const [before, after] = [nearest[depth], nearest[depth + 1]];
    for (let j = first; j <= sites.length - k + depth; j++) {
      let cost = 0;
      for (let i = 0; i < points.length; i++) {
        after[i] = Math.min(before[i], columns[j][i]);
        cost += after[i];
      }
      rows[depth] = j;
      if (depth < k - 1) extend(depth + 1, j + 1);
      else if (cost < best.cost * (1 - TIE)) best = { centers: rows.map((r) => sites[r]), cost };
    }
  };
  extend(0, 0);
  return best;
}

/**
 * R_t: the round's k medians, each weighted by the points nearest to it, over the medians' cost.
 * @param {Round} round which must have more than k distinct points
 * @param {number} k
 * @param {Distance} distance
 */
export function reduceRound(round, k, distance = euclidean) {
  const { centers, cost } = bestSubset(round, round.points, k, distance);
  const weights = centers.map(() => 0);
  for (const [i, point] of round.points.entries()) {
    const lengths = centers.map((center) => distance(point, center));
    const least = Math.min(...lengths);
    weights[lengths.findIndex((each) => each <= least * (1 + TIE))] += round.weights[i] / cost;
  }
  return { points: centers, weights, cost };
}

/**
 * A point's mean distance D to its nearest unit of mass, and the radius M that holds that unit.
 * @param {number[]} lengths from the point to each candidate
 * @param {number[]} mass
 */
export function assignFractionally(lengths, mass) {
  const holders = range(mass.length).filter((j) => mass[j] > 0);
  let [held, paid, radius] = [0, 0, 0];
  for (const j of holders.sort((a, b) => lengths[a] - lengths[b])) {
    radius = lengths[j];
    if (held + mass[j] >= UNIT) break;
    held += mass[j];
    paid += mass[j] * radius;
  }
  return { cost: paid + (1 - held) * radius, radius };
}

/** @param {number[]} mass */
const toMirror = (mass) => mass.map((y) => Math.asinh(mass.length * y));

/**
 * The masses max(0, sinh(mirror + λ) / d), and the shift λ at which they add up to k.
 * @param {number[]} mirror
 * @param {number} k
 */
function projectionStep(mirror, k) {
  const massAt = (/** @type {number} */ shift) =>
    mirror.map((x) => (x + shift > 0 ? Math.sinh(x + shift) / mirror.length : 0));
  let low = -Math.max(...mirror);
  let high = low + Math.asinh(k * mirror.length); // where the largest mass alone is k
  for (let halving = 0; halving < 56; halving++) {
    const middle = (low + high) / 2;
    if (sum(massAt(middle)) > k) high = middle;
    else low = middle;
  }
  return { mass: massAt(high), shift: high };
}

/** Online mirror descent on k units of `mass`, spread over the candidates at `points`. */
export class MirrorDescent {
  /** @type {Point[]} */
  points = [];
  /** @type {number[][]} */
  distances = [];
  /** @type {number[]} */
  mass = [];
  steps = 0;
  largestGradient = 0;
  /** @type {Step | undefined} */
  lastStep;

  /**
   * @param {number} k
   * @param {{ stepSize?: number, forgetting?: number, maxCandidates?: number, distance?: Distance }} options
   */
  constructor(
    k,
    { stepSize = 1, forgetting = 0, maxCandidates = 1000, distance = euclidean } = {},
  ) {
    this.k = k;
    this.stepSize = stepSize;
    this.forgetting = forgetting;
    this.maxCandidates = maxCandidates;
    this.distance = distance;
  }

  /**
   * One step of Algorithm 1, and then any forgetting. The first call only puts a unit of mass on each median.
   * @param {Round} medians from `reduceRound`
   */
  learn(medians) {
    const isFirst = !this.mass.length;
    const rows = medians.points.map((point) => this.admit(point));
    if (isFirst) return void this.mass.fill(1);
    this.steps += 1;
    const before = [...this.mass];
    const pulls = before.map(() => 0);
    const radii = rows.map((row) => assignFractionally(this.distances[row], before).radius);
    for (const [median, row] of rows.entries()) {
      for (const [i, length] of this.distances[row].entries()) {
        pulls[i] += medians.weights[median] * Math.max(radii[median] - length, 0);
      }
    }
    const largestGradient = Math.max(this.largestGradient, ...pulls);
    const rate = largestGradient && this.stepSize / (largestGradient * Math.sqrt(this.steps));
    const mirror = toMirror(before).map((x, i) => x + rate * pulls[i]);
    const stepped = mirror.map((x) => Math.sinh(x) / mirror.length);
    const { mass, shift } = pulls.some(Boolean)
      ? projectionStep(mirror, this.k)
      : { mass: before, shift: 0 };
    Object.assign(this, { mass, largestGradient });
    this.lastStep = { radii, before, pulls, stepped, largestGradient, rate, shift };
    this.mass = this.mass.map((y) => (1 - this.forgetting) * y);
    for (const row of rows) this.mass[row] += this.forgetting;
    if (this.mass.length > this.maxCandidates) this.retire();
  }

  /**
   * Make a point a candidate with no mass, unless it is one. Returns its row.
   * @param {Point} point
   */
  admit(point) {
    const lengths = this.points.map((other) => this.distance(point, other));
    if (lengths.includes(0)) return lengths.indexOf(0);
    for (const [i, row] of this.distances.entries()) row.push(lengths[i]);
    this.distances.push([...lengths, 0]);
    this.mass.push(0);
    return this.points.push(point) - 1;
  }

  /** Drop the lightest tenth of the candidates. */
  retire() {
    const count = Math.max(this.k, this.maxCandidates - Math.floor(this.maxCandidates / 10));
    const rough = this.mass.map((y) => Math.round(y / TIE));
    const lightestFirst = range(rough.length).sort((a, b) => rough[a] - rough[b]);
    const rows = lightestFirst.slice(-count).sort((a, b) => a - b);
    this.points = rows.map((i) => this.points[i]);
    this.distances = rows.map((i) => rows.map((j) => this.distances[i][j]));
    this.mass = rows.map((i) => this.mass[i]);
    this.projectTo(this.k);
  }

  /**
   * Bring the mass to a total of k units, which may be another number than before.
   * @param {number} k
   */
  projectTo(k) {
    this.k = k;
    this.mass = projectionStep(toMirror(this.mass), k).mass;
  }
}

/**
 * Open each candidate that is far from those opened before it, best served first. The threshold is
 * the last feasible one that bisection tries between 1 and the one that is `proved` feasible.
 * @param {Solution} solution
 * @param {number} proved
 * @param {(opened: number[]) => boolean} isFeasible
 * @returns {Filtering}
 */
function filterCandidates({ mass, distances }, proved, isFeasible) {
  const costs = distances.map((row) => assignFractionally(row, mass).cost);
  const order = range(mass.length).sort((a, b) => costs[a] - costs[b]);
  const tier = costs.map(() => 0); // equal for costs that tie, of which the oldest goes first
  for (const [rank, i] of order.slice(1).entries()) {
    tier[i] = tier[order[rank]] + Number(costs[i] > costs[order[rank]] * (1 + TIE));
  }
  order.sort((a, b) => tier[a] - tier[b] || a - b);
  const openGreedily = (/** @type {number} */ threshold) => {
    const opened = order.slice(0, 1);
    for (const i of order) {
      if (opened.every((j) => distances[i][j] > threshold * costs[i] * (1 + TIE))) opened.push(i);
    }
    return opened;
  };
  let [low, high] = [1, proved];
  for (let threshold = 1; high - low > 0.01; threshold = (low + high) / 2) {
    if (isFeasible(openGreedily(threshold))) high = threshold;
    else low = threshold;
  }
  return { costs, order, threshold: high, opened: openGreedily(high) };
}

/**
 * @param {Solution} solution
 * @param {boolean} searches whether to try thresholds below the proved one
 */
export function deterministicRounding(solution, searches = true) {
  const { k } = solution;
  return filterCandidates(solution, 2 * k + 2, (opened) => searches && opened.length <= k);
}

/**
 * Each center's ball, which reaches halfway to the nearest other center, and the mass inside it.
 * @param {Solution} solution
 * @param {number[]} centers
 */
function ballsAround({ mass, distances }, centers) {
  const radii = centers.map(
    (i) => Math.min(...centers.filter((j) => j !== i).map((j) => distances[i][j])) / 2,
  );
  const weights = centers.map((i, slot) =>
    sum(mass.filter((_, j) => distances[i][j] < radii[slot] * (1 - TIE))),
  );
  return { radii, weights };
}

/**
 * The filter, the pairs and the balls. `selectAt` then draws centers from the result.
 * @param {Solution} solution
 * @returns {Intervals}
 */
export function randomizedRounding(solution) {
  const filtering = filterCandidates(
    solution,
    4,
    (opened) =>
      opened.length <= 2 * solution.k &&
      ballsAround(solution, opened).weights.every((weight) => weight > 0.5 + 1e-9),
  );
  const line = [...filtering.opened];
  for (let done = 0; done < line.length - 1; done += 2) {
    let [least, first, second] = [Infinity, done, done + 1];
    for (let a = done; a < line.length; a++) {
      for (let b = a + 1; b < line.length; b++) {
        const length = solution.distances[line[a]][line[b]];
        if (length < least * (1 - TIE)) [least, first, second] = [length, a, b];
      }
    }
    [line[done], line[first]] = [line[first], line[done]];
    [line[done + 1], line[second]] = [line[second], line[done + 1]];
  }
  return { filtering, line, ...ballsAround(solution, line) };
}

/**
 * The candidates whose interval holds one of θ, θ + 1, θ + 2, …
 * @param {Intervals} intervals
 * @param {number} theta
 */
export function selectAt({ line, weights }, theta) {
  let [end, mark] = [0, theta];
  return line.filter((_, slot) => {
    end += weights[slot];
    if (mark >= end) return false;
    mark += Math.ceil(end - mark);
    return true;
  });
}

/**
 * The opened candidates, and then those that most lower the mass-weighted distance, up to k.
 * @param {Solution} solution
 * @param {number[]} opened
 */
export function fillUp({ k, mass, distances }, opened) {
  const centers = opened.slice(0, k);
  while (centers.length < Math.min(k, mass.length)) {
    const nearest = distances.map((row) => Math.min(...centers.map((j) => row[j])));
    let [best, least] = [-1, Infinity];
    for (const [j, row] of distances.entries()) {
      const total = mass.reduce((paid, y, i) => paid + y * Math.min(row[i], nearest[i]), 0);
      if (!centers.includes(j) && total < least * (1 - TIE)) [best, least] = [j, total];
    }
    centers.push(best);
  }
  return centers;
}

/**
 * The k centers for the next round: by randomized rounding if θ is given, or else deterministic.
 * @param {MirrorDescent} descent
 * @param {number} [theta] from 0 up to 1
 */
export function roundMass(descent, theta) {
  const opened =
    theta === undefined
      ? deterministicRounding(descent).opened
      : selectAt(randomizedRounding(descent), theta);
  return fillUp(descent, opened).map((i) => descent.points[i]);
}
