// The hands-on lessons, by the names that Python gives their tools.

import { Adversary } from "./adversary.js";
import { Blackboard } from "./blackboard.js";
import { Chase } from "./chase.js";
import { Game } from "./game.js";
import { PlainMedian, StandIn } from "./placing.js";
import { ToyRounding } from "./toy-rounding.js";

const BOARDS = {
  adversary: Adversary,
  blackboard: Blackboard,
  chase: Chase,
  game: Game,
  median: PlainMedian,
  "stand-in": StandIn,
  "toy-rounding": ToyRounding,
};

/**
 * @param {import("../../display/player/player.js").Player} player
 * @param {ToolData} data
 * @returns {Tool}
 */
export function makeBoard(player, data) {
  const Lesson = BOARDS[/** @type {keyof typeof BOARDS} */ (data.name)];
  return new Lesson(player, /** @type {never} */ (data));
}
