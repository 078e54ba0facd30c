// Catch me: the paper's learner runs without end, on clusters that the student drags.

import { readAddress } from "../../display/player/address.js";
import { element } from "../../display/player/dom.js";
import { Board, heatOf, linkedPlaces, placesSetting, serve, xy } from "./board.js";
import { MirrorDescent, makeRound, range, reduceRound, roundMass, sum } from "./learner.js";
import { inDisc, seededRandom } from "./random.js";

/**
 * @typedef {object} ChaseRules
 * @property {Place[]} clusters
 * @property {Place[]} opening where the clusters are in round 0
 * @property {Place[]} corners where the first cluster may stray to
 * @property {string[]} maps the name of each learner's panel
 * @property {number[]} stops those of the forgetful learner's dial
 * @property {number} forgetting the stop at which it starts
 * @property {number} history how many rounds the chart shows
 */

const CLUSTER = { radius: 10, points: 5 };
const SPEEDS = [3, 10, 30];
const FASTEST = Math.max(...SPEEDS);
/** A round's work grows with the square of the candidates, so this keeps it the same for ever. */
const MAX_CANDIDATES = 80;
/** The chart moves by a pixel a round, so drawing it less often leaves time for the map. */
const CHART_EVERY = 3;
const STEP_SIZES = [0.1, 0.3, 1, 3, 10, 30];
const ROUNDINGS = ["deterministic", "randomized"];
const [STRAYS_EVERY, SMOOTHING] = [4, 20];
const RIVALS = /** @type {const} */ (["paper", "forgetful", "previous", "frozen"]);

/** The four learners and their latest losses. */
export class Race {
  random = seededRandom(0);
  /** The round in which a change of k last gave `frozen` new centers, or 0. */
  refrozen = 0;
  round = 0;
  /** @type {Place[]} */
  points = [];
  /** @type {Record<string, number[][]>} What each played in the last round, and will play next. */
  played = {};
  /** @type {Record<string, number[][]>} */
  next = {};
  /** @type {Record<string, { points: number[][], mass: number[] }>} The mass behind `played`. */
  masses = {};
  /** @type {Record<string, number[]>} */
  losses = Object.fromEntries(RIVALS.map((name) => [name, []]));

  /**
   * @param {number} k
   * @param {number} stepSize
   * @param {number} memory how many losses to keep
   * @param {number} forgetting that of the forgetful learner
   */
  constructor(k, stepSize, memory, forgetting) {
    const options = { stepSize, maxCandidates: MAX_CANDIDATES };
    this.descents = {
      paper: new MirrorDescent(k, options),
      forgetful: new MirrorDescent(k, { ...options, forgetting }),
    };
    this.memory = memory;
  }

  /**
   * Draw a round from clusters at these places, score the learners on it, and let them learn.
   * The first round after a change of k is not scored, and gives `frozen` its centers.
   * @param {Place[]} clusters
   * @param {number} k
   * @param {boolean} isRandomized
   */
  play(clusters, k, isRandomized) {
    const { descents, random } = this;
    this.points = clusters.flatMap((at) => inDisc(random, at, CLUSTER.radius, CLUSTER.points));
    const medians = reduceRound(makeRound(this.points), k);
    const isScored = this.round > 0 && k === descents.paper.k;
    for (const name of isScored ? RIVALS : []) {
      const losses = this.losses[name];
      losses.push(serve(this.points, this.next[name]).cost / medians.cost);
      if (losses.length > this.memory) losses.shift();
    }
    /** @type {Record<string, number[][]>} */
    const next = { previous: medians.points, frozen: isScored ? this.next.frozen : medians.points };
    const theta = isRandomized ? random() : undefined;
    for (const [name, descent] of Object.entries(descents)) {
      const committed = { points: [...descent.points], mass: [...descent.mass] };
      if (this.round && !isScored) descent.projectTo(k);
      descent.k = k;
      descent.learn(medians);
      this.masses[name] = isScored ? committed : descent;
      next[name] = roundMass(descent, theta);
    }
    if (!isScored) this.refrozen = this.round;
    this.played = isScored ? this.next : next;
    this.next = next;
    this.round += 1;
  }
}

/** @extends {Board<ChaseRules>} */
export class Chase extends Board {
  clusters = linkedPlaces("catch_clusters", this.rules.clusters);
  /** @type {Record<string, () => string>} Gives each control's value, or "" for its usual one. */
  controls = {};
  k = this.clusters.length;
  stepSize = 3;
  forgetting = this.rules.forgetting;
  isRandomized = false;
  speed = FASTEST;
  isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  race = this.newRace();
  isLooping = false;
  toggle = this.button("", () => this.setPlaying(!this.isPlaying));

  /** @param {ConstructorParameters<typeof Board<ChaseRules>>} given */
  constructor(...given) {
    super(...given);
    this.story.removeAttribute("role"); // it changes too often to be read out
    this.score.remove();
    this.player.stage.after(this.row); // it takes two lines, which would push the maps down
    this.button("Start again", () => {
      this.race = this.newRace();
      this.update();
    });
    this.select("k", "catch_k", [1, 2, 3, 4, 5], this.k, (k) => {
      this.k = k;
    });
    this.select("Step size", "catch_step", STEP_SIZES, this.stepSize, (size) => {
      this.stepSize = size;
      for (const descent of Object.values(this.race.descents)) descent.stepSize = size;
    });
    this.dial();
    this.select("Rounding", "catch_rounding", ROUNDINGS, ROUNDINGS[0], (name) => {
      this.isRandomized = name === "randomized";
    });
    this.select("Rounds a second", "catch_speed", SPEEDS, this.speed, (speed) => {
      this.speed = speed;
    });
    const label = element("label", "", this.row);
    this.strays = element("input", "", label, { type: "checkbox" });
    label.append(" A cluster strays");
    this.strays.checked = readAddress("catch_strays") === "on";
    this.controls.catch_strays = () => (this.strays.checked ? "on" : "");
    this.row.addEventListener("change", () => this.keep());
  }

  settings() {
    const values = Object.entries(this.controls).map(([name, value]) => [name, value()]);
    const clusters = placesSetting(this.clusters, this.rules.clusters);
    return { ...Object.fromEntries(values), catch_clusters: clusters };
  }

  /**
   * A list to choose from. `onChoice` also hears the first choice, which the address may hold.
   * @template Value
   * @param {string} words
   * @param {string} setting its name in the address
   * @param {Value[]} values
   * @param {Value} usual
   * @param {(value: Value) => void} onChoice
   */
  select(words, setting, values, usual, onChoice) {
    const label = element("label", "", this.row);
    label.textContent = `${words} `;
    const list = element("select", "lm-speed", label, { "aria-label": words });
    const chosen = values.find((value) => `${value}` === readAddress(setting)) ?? usual;
    for (const value of values)
      list.add(new Option(`${value}`, `${value}`, false, value === chosen));
    onChoice(chosen);
    this.controls[setting] = () => (list.value === `${usual}` ? "" : list.value);
    list.onchange = () => {
      onChoice(values[list.selectedIndex]);
      if (!this.isPlaying) this.playRound();
    };
  }

  /** The slider for the forgetful learner's share, which the address may hold. */
  dial() {
    const { stops, forgetting } = this.rules;
    const label = element("label", "lm-dial", this.row);
    label.append("Forgetting (ours)");
    const limits = { type: "range", min: "0", max: `${stops.length - 1}` };
    const slider = element("input", "", label, { ...limits, "aria-label": "Forgetting" });
    const shown = element("output", "", label, { "aria-hidden": "true" });
    const take = () => {
      this.forgetting = this.race.descents.forgetful.forgetting = stops[slider.valueAsNumber];
      shown.value = slider.ariaValueText = `${this.forgetting}`;
    };
    const linked = stops.find((each) => `${each}` === readAddress("catch_forgetting"));
    slider.valueAsNumber = stops.indexOf(linked ?? forgetting);
    take();
    slider.oninput = take;
    this.controls.catch_forgetting = () => (this.forgetting === forgetting ? "" : shown.value);
  }

  newRace() {
    return new Race(this.k, this.stepSize, this.rules.history + SMOOTHING, this.forgetting);
  }

  update() {
    super.update();
    while (this.race.round < 2) this.playRound(); // so that even a paused lesson shows a jump
    this.setPlaying(this.isPlaying);
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    this.toggle.textContent = isPlaying ? "Pause" : "Play";
    if (!this.isLooping) this.loop();
  }

  /** Play while the lesson is on. Every round is drawn, so a slow machine plays more slowly. */
  async loop() {
    this.isLooping = true;
    let due = 0;
    while (this.isPlaying && this.isReady) {
      const [now, pause] = [performance.now(), 1000 / this.speed];
      const nextFrame = new Promise(requestAnimationFrame);
      if (now >= due) {
        due = Math.max(due, now - pause) + pause; // a late round is made up for, but only one
        await this.playRound();
      }
      await nextFrame;
    }
    this.isLooping = false;
  }

  playRound() {
    const { race, clusters, rules } = this;
    const room = rules.corners.map((corner) => serve([corner], clusters).cost);
    const decoy = rules.corners[room.indexOf(Math.max(...room))];
    const isAstray = this.strays.checked && race.round % STRAYS_EVERY === STRAYS_EVERY - 1;
    const places = isAstray ? [decoy, ...clusters.slice(1)] : clusters;
    race.play(race.round ? places : rules.opening, this.k, this.isRandomized);
    const byRival = (/** @type {(name: string) => Attributes} */ data) =>
      Object.fromEntries(RIVALS.map((name) => [name, data(name)]));
    const means = Object.fromEntries(RIVALS.map((name) => [name, runningMeans(race.losses[name])]));
    const points = xy(race.points);
    const drawn = RIVALS.map((name, place) => {
      const [centers, mass] = [race.played[name], race.masses[name]];
      const marks = { points, centers: xy(centers), ties: serve(race.points, centers).ties };
      return this.fill(rules.maps[place], mass ? { ...marks, mass: heatOf(mass) } : marks);
    });
    if (!this.isPlaying || this.speed < FASTEST || race.round % CHART_EVERY === 0) {
      this.fill(
        "loss",
        byRival((name) => xy(means[name].map((mean, i) => [i + 1 - means[name].length, mean]))),
      );
    }
    const scores = RIVALS.map((name, place) => ({
      label: "loss lately",
      values: [means[name].length ? `${means[name].at(-1)?.toFixed(1)}×` : "–"],
      tip: `The mean loss of the last ${SMOOTHING} rounds. 1 is perfect.`,
      panel: rules.maps[place],
    }));
    this.player.say(scores, 0, "");
    const t = race.round - 1;
    this.story.textContent =
      `Round ${t.toLocaleString("en")}. The paper's steps are now ` +
      `1/${Math.sqrt(Math.max(t, 1)).toFixed(0)} as long as in round 1.` +
      (race.refrozen ? ` Frozen was placed anew in round ${race.refrozen}, as k changed.` : "");
    this.player.root.dataset.value = `${t}`;
    return Promise.all(drawn);
  }

  draw() {
    this.drawRings(this.clusters, "Cluster", CLUSTER.radius);
  }
}

/** @param {number[]} losses */
function runningMeans(losses) {
  return range(losses.length).map((end) => {
    const latest = losses.slice(Math.max(0, end + 1 - SMOOTHING), end + 1);
    return sum(latest) / latest.length;
  });
}
