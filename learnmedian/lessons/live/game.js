// The game: the student commits to centers round by round, and is scored like the paper's learner.

import { readAddress, writeAddress } from "../../display/player/address.js";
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
  /** The student's centers in each round so far. */
  committed = this.recall();
  centers = [...(this.committed.at(-1) ?? this.rules.centers)];
  commit = this.button("", () => this.playRound());
  restart = this.button("Start again", () => this.startAgain());

  linkedSeed() {
    const given = readAddress("game_seed") || "1";
    if (SEED.test(given)) return Number(given);
    this.refusal = "The link's game_seed must be a whole number of up to 9 digits. Using 1. ";
    return 1;
  }

  /**
   * The moves that this tab has made on this seed. They are not in the link, so that whoever is
   * sent the link starts from the beginning.
   * @returns {Place[][]}
   */
  recall() {
    try {
      const { seed, committed } = JSON.parse(sessionStorage.learnmedianGame ?? "{}");
      return seed === this.seed ? committed : [];
    } catch {
      return []; // storage is blocked
    }
  }

  remember() {
    try {
      sessionStorage.learnmedianGame = JSON.stringify({
        seed: this.seed,
        committed: this.committed,
      });
    } catch {
      // With storage blocked the game goes on, but will not outlast a reload.
    }
  }

  playRound() {
    this.committed.push([...this.centers]);
    this.refusal = "";
    this.remember();
    this.update();
  }

  startAgain() {
    this.seed = ((this.seed + Math.floor(Math.random() * 9998)) % 9999) + 1; // never the same
    this.game = drawGame(this.rules, this.seed);
    this.committed = [];
    this.centers = [...this.rules.centers];
    this.refusal = "";
    this.update();
  }

  update() {
    super.update();
    const { points, played, optima, losses, fixed } = this.game;
    const [t, last] = [this.committed.length, this.rules.rounds];
    const yours = this.committed.map((each, u) => serve(points[u + 1], each).cost / optima[u + 1]);
    const [own, other] = [this.committed[t - 1], played[t].centers].map((centers) =>
      t ? serve(points[t], centers) : serve([], []),
    );
    this.fill("map", {
      past: xy(points.slice(0, t).flat()),
      points: xy(points[t]),
      ties: own.ties,
      "its-ties": other.ties,
      mass: heatOf(t ? played[t] : { points: [], mass: [] }),
      masses: { text: this.rules.towns.map((town) => (t ? massLabel(played[t], town) : "")) },
      paper: xy(t ? played[t].centers : []),
      best: xy(t === last ? fixed.centers : []),
    });
    const costs = t ? [own.cost, other.cost, optima[t]] : [0, 0, 0];
    this.fill("paid", { bars: { x: costs, text: costs.map((c) => (t ? c.toFixed(0) : "")) } });
    const rounds = range(t).map((u) => u + 1);
    this.fill("loss", {
      yours: xy(rounds.map((u) => [u, yours[u - 1]])),
      paper: xy(rounds.map((u) => [u, losses[u]])),
    });
    this.commit.textContent = `Commit, and see round ${Math.min(t + 1, last)} of ${last}`;
    this.commit.ariaDisabled = `${t === last}`;
    this.score.textContent = standing(yours, losses.slice(1, t + 1), t === last);
    this.story.textContent = this.refusal + this.narrate(t, yours[t - 1]);
    writeAddress({ game_seed: this.seed });
  }

  show() {
    this.fill("map", { yours: xy(this.centers) });
  }

  draw() {
    this.drawRings(this.centers, "Your center");
  }

  /**
   * @param {number} t the round on show
   * @param {number} loss the student's, in that round
   */
  narrate(t, loss) {
    const { jumps, losses, fixed } = this.game;
    if (!t) return "These are the points of round 0, a free look. The next round may be like it.";
    const round = `Round ${t}: your loss was ${loss.toFixed(2)}, and that of the paper's learner ${losses[t].toFixed(2)}.`;
    if (t === this.rules.rounds) {
      return `${round} The best fixed centers (the thin rings), chosen only now, lose ${fixed.cost.toFixed(2)} in all.`;
    }
    const jump = jumps.filter((each) => each.round <= t).at(-1);
    if (!jump || t > jump.round + jump.lag) return round;
    if (t === jump.round)
      return `${round} A cluster has jumped, and nothing in the past foretold it.`;
    const mass = massIn(this.game.played[t], jump.town).toFixed(2);
    return t < jump.round + jump.lag
      ? `${round} Its mass is flowing to the new cluster: ${mass} of a center so far.`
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
  return `${verdict}. Summed loss: yours ${own}, its ${other}.`;
}
