// A tool for the lessons: the student's own centers, to drag.

import { element, textButton } from "./dom.js";
import { circle, surfaceOn, through } from "./surface.js";

export class Centers {
  /** @type {Board | undefined} */
  board;
  /** @type {Place[]} */
  centers = [];
  /** @type {import("./surface.js").Surface | undefined} */
  surface;
  /** @type {Map<string, HTMLButtonElement>} */
  buttons = new Map();
  showsBest = false;

  /**
   * @param {import("./player.js").Player} player
   * @param {Sender} outbox
   */
  constructor(player, outbox) {
    this.player = player;
    this.outbox = outbox;
    this.row = element("div", "lm-tools lm-board", player.root);
    player.root.prepend(this.row);
    this.score = element("p", "lm-score", this.row, { role: "status" });
  }

  /** @param {Board} board */
  update(board) {
    if (!this.board) this.centers = board.centers;
    this.board = board;
    for (const { action, words, enabled } of board.buttons) {
      const button = this.buttons.get(action) ?? textButton(this.row, "", () => this.act(action));
      this.buttons.set(action, Object.assign(button, { textContent: words, disabled: !enabled }));
    }
    this.draw();
  }

  /** @param {string} action */
  act(action) {
    if (action !== "reveal") return this.outbox.send({ do: action, centers: this.centers });
    this.showsBest = !this.showsBest;
    this.buttons.get(action)?.setAttribute("aria-pressed", `${this.showsBest}`);
    this.draw();
  }

  draw() {
    this.surface = surfaceOn(this.player, "map", this.surface);
    const { board, surface } = this;
    if (!board || !surface) return;
    const pixel = (/** @type {Place} */ place) => surface.pixel(place);
    const served = board.points.map((point) => {
      const distances = this.centers.map(([x, y]) => Math.hypot(x - point[0], y - point[1]));
      const paid = Math.min(...distances);
      return { paid, line: through([point, this.centers[distances.indexOf(paid)]].map(pixel)) };
    });
    const best = this.showsBest ? (board.best?.centers ?? []) : [];
    const marks = best.map(pixel).map(([x, y]) => `M${x - 9} ${y}h18M${x} ${y - 9}v18`);
    const ties = served.map((each) => each.line).join("");
    surface.draw([
      { key: "ties", tag: "path", attributes: { d: ties, class: "lm-ties" } },
      { key: "best", tag: "path", attributes: { d: marks.join(""), class: "lm-best" } },
      ...this.centers.map((at, index) => ({
        key: `center ${index}`,
        tag: "circle",
        layer: 1,
        attributes: circle(pixel(at), 11, "lm-center"),
        grip: this.grip(surface, index),
      })),
    ]);
    const cost = served.reduce((sum, each) => sum + each.paid, 0);
    this.score.textContent = board.best ? this.verdict(cost, board.best.cost) : board.words;
  }

  /**
   * @param {import("./surface.js").Surface} surface
   * @param {number} index
   * @returns {Grip}
   */
  grip(surface, index) {
    const at = this.centers[index];
    const move = (/** @type {Place} */ place) => {
      this.centers = this.centers.map((each, i) => (i === index ? place : each));
      this.draw();
    };
    /** @param {Place} by */
    const nudge = ([dx, dy]) => move(surface.inView([at[0] + dx, at[1] + dy]));
    return { label: `Your center ${index + 1}`, at, move, nudge };
  }

  /**
   * @param {number} cost
   * @param {number} least
   */
  verdict(cost, least) {
    const yours = `Your cost: ${cost.toFixed(1)}.`;
    if (!this.showsBest) return yours;
    const above = (100 * (cost / least - 1)).toFixed(1);
    return `${yours} The best centers (+) pay ${least.toFixed(1)}, so you pay ${above}% more.`;
  }

  remove() {
    this.row.remove();
    this.surface?.remove();
  }
}
