// The blackboard: the lecturer types rounds of points on a line, and steps through every number.

import { readAddress } from "../../display/player/address.js";
import { clamp, element } from "../../display/player/dom.js";
import { readRounds, workThrough } from "./blackboard-rounds.js";
import { Board, listed, xy } from "./board.js";
import { range } from "./learner.js";

/** @typedef {ReturnType<typeof workThrough>[number]} Worked */
/** @typedef {{ text: string, k: number, round: number }} Example */

const KS = [1, 2, 3, 4];
const MOST_LETTERS = 1000;
const HEADINGS = [
  ["site", ""],
  ["mass y", "before the round"],
  ["subgradient ∇", "−Σ tents"],
  ["after the step", "sinh(arcsinh(d·y) − η·∇) / d"],
  ["projected", "sinh(arcsinh(d·y) − η·∇ + λ) / d, or 0"],
  ["D", "distance to one projected unit"],
  ["open", "in the next round"],
];

/** @extends {Board<Example>} */
export class Blackboard extends Board {
  /** Why a setting of the link was not used, until the next change. */
  refusal = "";
  k = this.linkedNumber("board_k", KS, this.rules.k);
  t = this.linkedNumber("board_round", range(30), readAddress("board") ? 1 : this.rules.round);
  /** @type {Worked[]} */
  rounds = [];
  error = "";
  onward = this.button("Next round", () => this.turn(1));
  back = this.button("Previous round", () => this.turn(-1));
  example = element("div", "lm-example", this.player.root);
  sheet = element("div", "lm-sheet-of-numbers", this.player.root, {
    role: "group",
    "aria-label": "The numbers of this round",
    tabindex: "0",
  });

  /** @param {ConstructorParameters<typeof Board<Example>>} given */
  constructor(...given) {
    super(...given);
    this.player.root.classList.add("lm-blackboard");
    this.row.after(this.example);
    this.story.before(this.sheet);
    const label = element("label", "", this.example);
    label.append("One round on each line, from round 0");
    const limits = { maxlength: `${MOST_LETTERS}`, spellcheck: "false", wrap: "off" };
    this.box = element("textarea", "", label, limits);
    this.box.value = readAddress("board") || this.rules.text;
    this.box.oninput = () => this.change();
    const choice = element("label", "", this.row);
    choice.append("k ");
    const list = element("select", "lm-speed", choice, { "aria-label": "k" });
    for (const k of KS) list.add(new Option(`${k}`, `${k}`, false, k === this.k));
    list.onchange = () => {
      this.k = Number(list.value);
      this.change();
    };
    this.work();
  }

  /**
   * @param {string} name
   * @param {number[]} allowed
   * @param {number} usual
   */
  linkedNumber(name, allowed, usual) {
    const given = readAddress(name) || `${usual}`;
    if (allowed.includes(Number(given))) return Number(given);
    this.refusal += `The link's ${name} must be from ${allowed[0]} to ${allowed.at(-1)}. Using ${usual}. `;
    return usual;
  }

  settings() {
    // An empty value would leave the link, which would then open the first example.
    return { board: this.box.value || " ", board_k: this.k, board_round: this.shown };
  }

  /** The round on screen. `t` may be later, so that it comes back when a line is typed again. */
  get shown() {
    return this.rounds.length ? Math.min(this.t, this.rounds.length - 1) : this.t;
  }

  work() {
    try {
      [this.rounds, this.error] = [workThrough(readRounds(this.box.value, this.k), this.k), ""];
    } catch (error) {
      [this.rounds, this.error] = [[], /** @type {Error} */ (error).message];
    }
  }

  change() {
    this.refusal = "";
    this.work();
    this.update();
  }

  /** @param {number} by */
  turn(by) {
    this.t = clamp(this.shown + by, 0, this.rounds.length - 1);
    this.refusal = "";
    this.update();
  }

  show() {
    const { rounds, shown, error } = this;
    const round = /** @type {Worked | undefined} */ (rounds[shown]);
    this.back.ariaDisabled = `${!round || shown === 0}`;
    this.onward.ariaDisabled = `${!round || shown === rounds.length - 1}`;
    this.box.ariaInvalid = `${Boolean(error)}`;
    this.score.classList.toggle("lm-error", Boolean(error));
    this.score.textContent = round
      ? `Round ${shown} has the points ${listed(round.points.map(String))}`
      : error;
    this.story.textContent = this.refusal + (round ? narrate(round, shown) : "");
    this.fill("tents", traces(round, rounds));
    if (round) this.player.root.style.setProperty("--rows", `${rounds.at(-1)?.sites.length}`);
    this.sheet.replaceChildren();
    if (round) tabulate(round, element("table", "", this.sheet));
  }

  remove() {
    super.remove();
    this.player.root.classList.remove("lm-blackboard");
    this.example.remove();
    this.sheet.remove();
  }
}

/** A number with four significant digits, and a real minus sign. */
const short = (/** @type {number} */ value) => `${Number(value.toPrecision(4))}`.replace(/^-/, "−");

/**
 * The figure's data. With no round it is empty, so that no stale number stays beside an error.
 * @param {Worked | undefined} round
 * @param {Worked[]} rounds
 * @returns {Record<string, Attributes>}
 */
function traces(round, rounds) {
  const all = rounds.flatMap(({ points }) => points);
  const [low, high] = round ? [Math.min(...all), Math.max(...all)] : [0, 1];
  const { sites = [], mass = [], points = [], step, medians, rounding } = round ?? {};
  const gaps = sites.flatMap((a) => sites.filter((b) => b > a).map((b) => b - a));
  const width = clamp(0.4 * Math.min(...gaps), (high - low) / 200, (high - low) / 30);
  const [left, right] = [low - (high - low) / 12, high + (high - low) / 12];
  const tents = (step?.radii ?? []).flatMap((radius, n) => {
    const [at, weight] = [medians?.points[n][0] ?? 0, medians?.weights[n] ?? 0];
    const [from, to] = [Math.max(at - radius, left), Math.min(at + radius, right)];
    const roof = [from, at, to].map((x) => [x, weight * (radius - Math.abs(x - at))]);
    return [[from, 0], ...roof, [to, 0], [from, 0], null];
  });
  const bars = (/** @type {number[]} */ heights, /** @type {number} */ offset) => ({
    ...xy(heights.map((y, i) => [sites[i], y])),
    width,
    offset,
  });
  return {
    tents: xy(tents),
    pulls: xy((step?.pulls ?? []).map((pull, i) => [sites[i], pull])),
    points: xy(points.map((x) => [x, 0])),
    medians: xy((medians?.points ?? []).map(([x]) => [x, 0])),
    before: bars(step?.before ?? [], -width),
    after: bars(mass, 0),
    centers: xy((rounding?.centers ?? []).map((i) => [sites[i], 0])),
    span: xy([left, right].map((x) => [x, 0])),
  };
}

/**
 * @param {Worked} round
 * @param {HTMLTableElement} table
 */
function tabulate({ sites, mass, step, rounding }, table) {
  const head = table.createTHead().insertRow();
  for (const [name, formula] of HEADINGS) {
    const cell = element("th", "", head, { scope: "col" });
    cell.append(name);
    element("small", "", cell).textContent = formula;
  }
  const body = table.createTBody();
  for (const i of range(sites.length).sort((a, b) => sites[a] - sites[b])) {
    const row = body.insertRow();
    element("th", "", row, { scope: "row" }).textContent = `${sites[i]}`;
    const stages = step ? [step.before[i], -step.pulls[i], step.stepped[i]] : [];
    const cells = range(3).map((n) =>
      step ? (n === 1 ? short(stages[n]) : stages[n].toFixed(4)) : "–",
    );
    let open = rounding.opened.includes(i) ? "yes" : "";
    if (!open && rounding.centers.includes(i)) open = "yes, to fill up to k";
    for (const text of [...cells, mass[i].toFixed(4), short(rounding.costs[i]), open]) {
      row.insertCell().textContent = text;
    }
    row.classList.toggle("lm-open", Boolean(open));
  }
}

/**
 * The numbers that the table's formulas need.
 * @param {Worked} round
 * @param {number} t
 */
function narrate({ medians, step, sites, rounding }, t) {
  const places = medians.points.map(([x]) => `${x}`);
  if (!step)
    return `Round 0 is not scored. It puts one unit of mass on each median: ${listed(places)}.`;
  const tents = places.map((place, n) => {
    const weight = medians.weights[n];
    const share = `${Math.round(weight * medians.cost)} / ${short(medians.cost)}`;
    return `The median ${place} has w = ${share} = ${short(weight)} and M = ${short(step.radii[n])}.`;
  });
  const descent = step.pulls.some(Boolean)
    ? `There are d = ${sites.length} sites, η = 1 / (${short(step.largestGradient)} · √${t}) = ` +
      `${short(step.rate)}, and λ = ${short(step.shift)} makes the total k.`
    : "Every median has a whole unit on its own site, so ∇ = 0 and no mass moves.";
  return (
    `${tents.join(" ")} ${descent} In order of D, a site opens if every open one is more than ` +
    `${short(rounding.threshold)} · D away, a threshold that lesson 8 explains.`
  );
}
