// How mass becomes centers, one idea at a time, on six sites whose mass the student drags.

import { readAddress } from "../../display/player/address.js";
import { clamp } from "../../display/player/dom.js";
import { circle } from "../../display/player/surface.js";
import { Board, heatOf, listed, outline, serve, xy } from "./board.js";
import {
  deterministicRounding,
  euclidean,
  randomizedRounding,
  range,
  selectAt,
  sum,
} from "./learner.js";

/** @typedef {{ k: number, sites: Place[], names: string[], mass: number[], packed: number[] }} ToyRules */
/** @typedef {{ words: string, labels: string[], traces: Record<string, Attributes> }} Idea */

/** Each idea's name in the address, and on its button. */
const IDEAS = new Map([
  ["1", "1 Distances"],
  ["2", "2 Filter"],
  ["packing", "3 Packing"],
  ["3", "4 Balls"],
  ["4", "5 Pairs"],
  ["5", "6 Draw θ"],
]);
const [PACKING, PAIRS, DRAW] = [2, 4, 5];
/** The map's traces that only some ideas show. */
const LAYERS = [
  "means",
  "reaches",
  "blocked",
  "packed",
  "balls",
  "pairs",
  "deterministic",
  "randomized",
];

/** @extends {Board<ToyRules>} */
export class ToyRounding extends Board {
  idea = Math.max([...IDEAS.keys()].indexOf(readAddress("idea")), 0);
  theta = clamp(Number(readAddress("theta") || 0.3) || 0, 0, 0.99);
  /** The packing argument has a mass of its own, which is concentrated enough to keep k sites. */
  masses = {
    masses: this.linkedMass("masses", this.rules.mass),
    packed: this.linkedMass("packed", this.rules.packed),
  };
  distances = this.rules.sites.map((a) => this.rules.sites.map((b) => euclidean(a, b)));
  ideas = this.choice("Idea", [...IDEAS.values()], this.idea, (index) => {
    this.idea = index;
    this.update();
  });

  get mass() {
    return this.masses[this.idea === PACKING ? "packed" : "masses"];
  }

  set mass(mass) {
    this.masses[this.idea === PACKING ? "packed" : "masses"] = mass;
  }

  /**
   * @param {string} name
   * @param {number[]} usual
   */
  linkedMass(name, usual) {
    const given = readAddress(name).split("_").map(Number);
    const isValid = given.length === usual.length && given.every((y) => y >= 0 && y <= 1);
    return isValid && Math.abs(sum(given) - this.rules.k) < 1e-9 ? given : usual;
  }

  settings() {
    const { masses, packed } = this.masses;
    const idea = [...IDEAS.keys()][this.idea];
    return { idea, theta: this.theta, masses: masses.join("_"), packed: packed.join("_") };
  }

  show() {
    const { k, sites } = this.rules;
    const { mass, distances, theta } = this;
    const solution = { k, mass, distances };
    const intervals = randomizedRounding(solution);
    const packing = this.idea === PACKING ? packBalls(solution) : undefined;
    const { words, labels, traces } = [
      () => this.distancesToMass(deterministicRounding(solution)),
      () => this.filter(deterministicRounding(solution)),
      () => this.packing(packBalls(solution)),
      () => this.balls(intervals),
      () => this.pairs(intervals),
      () => this.drawn(intervals),
    ][this.idea]();
    const layers = LAYERS.map((uid) => [uid, { ...traces[uid], visible: uid in traces }]);
    this.fill("map", {
      ...Object.fromEntries(layers),
      mass: heatOf({ points: sites, mass }),
      names: { text: labels },
    });
    this.fill("mass", { bars: { y: mass }, numbers: { text: mass.map((y) => y.toFixed(2)) } });
    const { line, weights } = packing ?? intervals;
    const missing = packing ? range(k + 1 - line.length) : [];
    const marks = this.idea === DRAW ? range(k).map((n) => n + theta) : packing ? [k] : [];
    this.fill("line", {
      intervals: {
        x: weights,
        y: weights.map(() => 0),
        base: weights.map((_, slot) => sum(weights.slice(0, slot))),
        text: line.map((i) => this.rules.names[i]),
        "marker.opacity": line.map((_, slot) => (!packing && Math.floor(slot / 2) % 2 ? 1 : 0.5)),
      },
      more: {
        ...xy(missing.map(() => [k / (k + 1), 0])),
        base: missing.map((n) => sum(weights) + (n * k) / (k + 1)),
      },
      marks: xy(marks.flatMap((x) => [[x, -0.5], [x, 0.7], null])),
    });
    this.player.panel("line")?.node.classList.toggle("lm-unseen", this.idea < PAIRS && !packing);
    this.story.textContent = words;
  }

  /** @param {number[]} rows */
  named(rows) {
    return listed(rows.map((i) => this.rules.names[i]));
  }

  /**
   * @param {import("./learner.js").Filtering} filtering
   * @returns {Idea}
   */
  distancesToMass({ costs, order, opened }) {
    const { sites, names } = this.rules;
    const worst = order[order.length - 1];
    const lengths = this.distances[worst];
    const parts = [];
    let missing = 1;
    for (const j of range(sites.length).sort((a, b) => lengths[a] - lengths[b])) {
      const taken = Math.min(missing, this.mass[j]);
      if (taken > 1e-9) parts.push(`${taken.toFixed(2)} × ${lengths[j].toFixed(1)} (${names[j]})`);
      missing -= taken;
    }
    return {
      words:
        "Rounding turns the mass into the blue centers. It starts from each site's fractional cost, the mean distance to its nearest unit of mass. That cost is the site's label, and its circle's " +
        `radius. ${names[worst]} is served worst: ${parts.join(" + ")} = ${costs[worst].toFixed(1)}.`,
      labels: names.map((name, i) => `${name} ${costs[i].toFixed(0)}`),
      traces: {
        means: xy(sites.flatMap((at, i) => outline(at, costs[i]))),
        deterministic: xy(opened.map((i) => sites[i])),
      },
    };
  }

  /**
   * @param {import("./learner.js").Filtering} filtering
   * @returns {Idea}
   */
  filter(filtering) {
    const { sites, names, k } = this.rules;
    const { costs, order, threshold, opened } = filtering;
    const dropped = order.filter((i) => !opened.includes(i));
    return {
      words:
        `Go through the sites in order of their cost: ${order.map((i) => names[i]).join(", ")}. Drop a ` +
        `site if a kept one is within ${threshold.toFixed(2)} × its cost. We search for a small threshold that keeps at most ${k} sites, here ${this.named(opened)}. Deterministic rounding opens those.`,
      labels: names,
      traces: {
        reaches: xy(dropped.flatMap((i) => outline(sites[i], threshold * costs[i]))),
        blocked: this.droppedFor(filtering),
        deterministic: xy(opened.map((i) => sites[i])),
      },
    };
  }

  /**
   * @param {ReturnType<typeof packBalls>} packing
   * @returns {Idea}
   */
  packing({ line, radii, weights }) {
    const { sites, names, k } = this.rules;
    return {
      words:
        `With a new mass, and the proved threshold 2k + 2 = ${2 * k + 2}: each kept site gets a ball of half that, ${k + 1} × its cost. Kept sites are over ${2 * k + 2} × either cost apart, so no balls overlap. Each holds more ` +
        `than k / (k + 1) = ${k / (k + 1)} of mass, or its site's cost would be larger. So ${k + 1} balls ` +
        `would hold more than all ${k} units, and one more does not fit.`,
      labels: names.map((name, i) =>
        line.includes(i) ? `${name} ${weights[line.indexOf(i)].toFixed(2)}` : name,
      ),
      traces: {
        packed: xy(line.flatMap((i, slot) => outline(sites[i], radii[slot]))),
        deterministic: xy(line.map((i) => sites[i])),
      },
    };
  }

  /**
   * Lines from each site that a filter dropped to the nearest that it kept.
   * @param {import("./learner.js").Filtering} filtering
   */
  droppedFor({ order, opened }) {
    const { sites } = this.rules;
    const dropped = order.filter((i) => !opened.includes(i)).map((i) => sites[i]);
    return serve(
      dropped,
      opened.map((i) => sites[i]),
    ).ties;
  }

  /**
   * @param {import("./learner.js").Intervals} intervals
   * @returns {Idea}
   */
  balls({ filtering, line, radii, weights }) {
    const { sites, names } = this.rules;
    return {
      words:
        "Randomized rounding uses the same filter, but may keep more than 3 sites. Each kept site " +
        "gets a ball that reaches halfway to the next. The threshold is just large enough that every ball " +
        `holds over ½ of mass: here ${filtering.threshold.toFixed(2)}, which keeps ` +
        `${this.named(line)}. A ball's mass will be the probability that its site opens.`,
      labels: names.map((name, i) =>
        line.includes(i) ? `${name} ${weights[line.indexOf(i)].toFixed(2)}` : name,
      ),
      traces: {
        balls: xy(line.flatMap((i, slot) => outline(sites[i], radii[slot]))),
        blocked: this.droppedFor(filtering),
      },
    };
  }

  /**
   * @param {import("./learner.js").Intervals} intervals
   * @returns {Idea}
   */
  pairs(intervals) {
    const { line } = intervals;
    const { labels, traces } = this.balls(intervals);
    const matched = range(Math.floor(line.length / 2)).map((n) => line.slice(2 * n, 2 * n + 2));
    const pairs = xy(matched.flatMap((pair) => [...pair.map((i) => this.rules.sites[i]), null]));
    const odd =
      line.length % 2
        ? `, and ${this.named(line.slice(-1))} is left over, but its nearest neighbour is in a pair`
        : "";
    return {
      words:
        `Pair the kept sites, closest first: ${matched.map((each) => this.named(each)).join("; ")}` +
        `${odd}. Lay their balls' masses end to end on a line, partners side by side. Each is ` +
        "longer than ½, so every pair is longer than 1.",
      labels,
      traces: { balls: traces.balls, pairs },
    };
  }

  /**
   * @param {import("./learner.js").Intervals} intervals
   * @returns {Idea}
   */
  drawn(intervals) {
    const { labels, traces } = this.pairs(intervals);
    const chosen = selectAt(intervals, this.theta);
    const isSure = range(100).every((n) => `${selectAt(intervals, n / 100)}` === `${chosen}`);
    const spare = chosen.length < this.rules.k ? " One more center may open anywhere." : "";
    return {
      words:
        `Draw θ at random from 0 to 1, and mark θ, θ + 1 and θ + 2. At θ = ${this.theta.toFixed(2)} the marks ` +
        `open ${this.named(chosen)}.${spare} ` +
        (isSure
          ? "With this mass every θ gives the same centers. Spread the mass out to change that."
          : "Drag θ. Marks that are 1 apart cannot miss a pair, so a closed site can use its partner. " +
            "A site is closed with probability 1 − its ball's mass, and its fractional cost already includes fetching that share of a unit from outside the ball."),
      labels,
      traces: { ...traces, randomized: xy(chosen.map((i) => this.rules.sites[i])) },
    };
  }

  draw() {
    this.overlay("mass", (surface) =>
      this.mass.map((y, i) => {
        const set = (/** @type {number} */ value) => {
          this.mass = withMass(this.mass, i, value);
          this.update();
        };
        /** @type {Grip} */
        const grip = {
          label: `Mass of ${this.rules.names[i]}, ${y.toFixed(2)}`,
          at: [i, y],
          move: ([, to]) => set(to),
          nudge: ([dx, dy]) => set(y + 0.05 * (dx + dy)),
        };
        const attributes = circle(surface.pixel(grip.at), 9, "lm-center");
        return { key: `mass ${i}`, tag: "circle", attributes, grip };
      }),
    );
    this.overlay("line", (surface) => {
      const set = (/** @type {number} */ value) => {
        this.theta = clamp(Math.round(100 * value), 0, 99) / 100;
        this.update();
      };
      /** @type {Grip} */
      const grip = {
        label: `θ, ${this.theta.toFixed(2)}`,
        at: [this.theta, 1],
        move: ([to]) => set(to),
        nudge: ([dx, dy]) => set(this.theta + 0.05 * (dx + dy)),
      };
      const [x, y] = surface.pixel(grip.at);
      const ring = { key: "θ", tag: "circle", attributes: circle([x, y], 11, "lm-center"), grip };
      const name = {
        key: "name",
        tag: "text",
        attributes: { x, y: y + 5, class: "lm-number" },
        text: "θ",
      };
      return this.idea === DRAW ? [ring, name] : [];
    });
  }
}

/**
 * The sites that the proved threshold keeps, the proof's ball round each, and the mass in that.
 * @param {import("./learner.js").Solution} solution
 */
export function packBalls(solution) {
  const { k, mass, distances } = solution;
  const { costs, opened } = deterministicRounding(solution, false);
  const radii = opened.map((i) => (k + 1) * costs[i]);
  const weights = opened.map((i, slot) =>
    sum(mass.filter((_, j) => distances[i][j] <= radii[slot])),
  );
  return { line: opened, radii, weights };
}

/**
 * The masses with one of them changed, in hundredths from 0 to 1. The others give or take in turn,
 * so that the total stays the same.
 * @param {number[]} mass
 * @param {number} site
 * @param {number} value
 */
export function withMass(mass, site, value) {
  const cents = mass.map((y) => Math.round(100 * y));
  const wanted = clamp(Math.round(100 * value), 0, 100);
  while (cents[site] !== wanted) {
    const by = Math.sign(wanted - cents[site]);
    const able = range(mass.length).filter((i) => i !== site && cents[i] !== (by > 0 ? 0 : 100));
    cents[able[Math.max(cents[site], cents[site] + by) % able.length]] -= by;
    cents[site] += by;
  }
  return cents.map((each) => each / 100);
}
