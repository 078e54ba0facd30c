// The game: the student commits to centers round by round, and is scored like the paper's learner.

import { readAddress } from "../../display/player/address.js";
import { recall, remember } from "../../display/player/memory.js";
import { Board, heatOf, serve, xy } from "./board.js";
import { drawGame, massIn } from "./game-rounds.js";
import { range, sum } from "./learner.js";

const SEED = /^\d{1,9}$/;

/** @extends {Board<import("./game-rounds.js").GameRules>} */
export class Game extends Board {
  /** Why the link's seed was not used, until the first move. */
  refusal = "";
  seed = this.linkedSeed();
  game = drawGame(this.rules, this.seed);
  /**
   * The student's centers in each round so far. They are not in the link, so that whoever is sent
   * the link starts from the beginning.
   * @type {Place[][]}
   */
  committed = recall(`game ${this.seed}`) ?? [];
  centers = [...(this.committed.at(-1) ?? this.rules.centers)];
  commit = this.button("", () => this.playRound());
  restart = this.button("Start again", () => this.startAgain());

  linkedSeed() {
    const given = readAddress("game_seed") || "1";
    if (SEED.test(given)) return Number(given);
    this.refusal = "The link's game_seed must be a whole number of up to 9 digits. Using 1. ";
    return 1;
  }

  settings() {
    return { game_seed: this.seed };
  }

  playRound() {
    this.committed.push([...this.centers]);
    this.refusal = "";
    remember(`game ${this.seed}`, this.committed);
    this.update();
  }

  startAgain() {
    this.seed = ((this.seed + Math.floor(Math.random() * 9998)) % 9999) + 1; // never the same
    this.game = drawGame(this.rules, this.seed);
    this.committed = [];
    remember(`game ${this.seed}`, []);
    this.centers = [...this.rules.centers];
    this.refusal = "";
    this.update();
  }

  update() {
    super.update();
    const { points, played, optima, losses, fixed } = this.game;
    const [t, last] = [this.committed.length, this.rules.rounds];
    const yours = this.committed.map((each, u) => serve(points[u + 1], each).cost / optima[u + 1]);
    this.fill("map", {
      past: xy(points.slice(0, t).flat()),
      points: xy(points[t]),
      mass: heatOf(played[t]),
      masses: { text: this.rules.towns.map((town) => massLabel(played[t], town)) },
      paper: xy(played[t].centers),
      best: xy(t === last ? fixed.centers : []),
    });
    const rounds = range(t).map((u) => u + 1);
    this.fill("loss", {
      yours: xy(rounds.map((u) => [u, yours[u - 1]])),
      paper: xy(rounds.map((u) => [u, losses[u]])),
    });
    this.commit.textContent = `Commit, and see round ${Math.min(t + 1, last)} of ${last}`;
    this.commit.ariaDisabled = `${t === last}`;
    this.score.textContent = standing(yours, losses.slice(1, t + 1), t === last);
    this.story.textContent = this.refusal + this.narrate(t, yours[t - 1]);
  }

  show() {
    const { points, played, optima } = this.game;
    const t = this.committed.length;
    const [own, other] = [this.committed[t - 1] ?? this.centers, played[t].centers].map((centers) =>
      serve(points[t], centers),
    );
    this.fill("map", { yours: xy(this.centers), ties: own.ties, "its-ties": other.ties });
    const costs = [own.cost, other.cost, optima[t]];
    this.fill("paid", { bars: { x: costs, text: costs.map((each) => each.toFixed(0)) } });
  }

  draw() {
    this.drawRings(this.centers, "Your center");
  }

  /**
   * @param {number} t the current round
   * @param {number} loss the student's, in that round
   */
  narrate(t, loss) {
    const { jumps, losses, fixed } = this.game;
    if (!t)
      return "Round 0 is not scored. The paper's learner has placed its centers on these points, and round 1 may be like them.";
    const round = `Round ${t}: your loss was ${loss.toFixed(2)}, and that of the paper's learner ${losses[t].toFixed(2)}.`;
    if (t === this.rules.rounds) {
      return `${round} The best fixed centers (the thin rings), chosen only now, lose ${fixed.cost.toFixed(2)} in all.`;
    }
    const jump = jumps.filter((each) => each.round <= t).at(-1);
    if (!jump || t > jump.round + jump.lag) return round;
    if (t === jump.round)
      return `${round} A cluster has jumped, and nothing in the past predicted it.`;
    const mass = massIn(this.game.played[t], jump.town).toFixed(2);
    return t < jump.round + jump.lag
      ? `${round} The learner's mass is flowing to the new cluster: ${mass} of a center so far.`
      : `${round} With ${mass} of mass there, one of its centers has followed, after ${jump.lag} rounds.`;
  }
}

/**
 * @param {{ points: number[][], mass: number[] }} solution
 * @param {Place} town
 */
function massLabel(solution, town) {
  const mass = massIn(solution, town);
  return mass < 0.005 ? "" : mass.toFixed(2);
}

/**
 * Who is ahead, or has won. Totals that are equal to two decimals are a tie.
 * @param {number[]} yours the student's losses
 * @param {number[]} its those of the paper's learner
 * @param {boolean} isOver
 */
export function standing(yours, its, isOver) {
  if (!yours.length) return "Drag your centers first.";
  const [own, other] = [yours, its].map((losses) => sum(losses).toFixed(2));
  let verdict = isOver ? "The paper's learner wins" : "The paper's learner is ahead";
  if (own === other) verdict = isOver ? "It is a tie" : "You are level";
  else if (Number(own) < Number(other)) verdict = isOver ? "You win" : "You are ahead";
  return `${verdict}. Summed loss: yours ${own}, the learner's ${other}.`;
}
