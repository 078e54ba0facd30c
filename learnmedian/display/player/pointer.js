// A tool for Inside a round: a ring that goes to the mark pointed at, and tells the page which.

import { circle, surfacesOn } from "./surface.js";

/** How near the pointer must come, in pixels, and how long it must stay, in milliseconds. */
const [NEAR, LINGER] = [24, 90];

export class Pointer {
  /** @type {Marks | undefined} */
  marks;
  chosen = 0;
  /** @type {import("./surface.js").Surface | undefined} */
  surface;
  lingering = 0;
  listening = new AbortController();

  /**
   * @param {import("./player.js").Player} player
   * @param {Pick<Sender, "pending" | "send">} outbox
   */
  constructor(player, outbox) {
    this.player = player;
    this.outbox = outbox;
    for (const type of /** @type {const} */ (["pointermove", "click"])) {
      player.stage.addEventListener(type, (event) => this.point(event), this.listening);
    }
  }

  /** @param {Marks} marks */
  update(marks) {
    this.marks = marks;
    if (!this.lingering && !this.outbox.pending.length) this.chosen = marks.chosen;
    this.draw();
  }

  /** @param {MouseEvent} event */
  point(event) {
    const { surface, marks } = this;
    if (event.type === "pointermove" && event.buttons) return; // as a finger that scrolls the page
    if (!marks || !surface?.panel.box.contains(/** @type {Node} */ (event.target))) return;
    const [x, y] = surface.pixel(surface.panel.placeOf(event));
    const distances = marks.places
      .map((place) => surface.pixel(place))
      .map((other) => Math.hypot(other[0] - x, other[1] - y));
    const least = Math.min(...distances);
    if (least < NEAR && least < distances[this.chosen]) this.choose(distances.indexOf(least));
  }

  /** @param {number} index */
  choose(index) {
    this.chosen = index;
    this.draw();
    clearTimeout(this.lingering);
    this.lingering = setTimeout(() => {
      this.lingering = 0;
      this.outbox.send({ do: "point", at: this.marks?.key, index });
    }, LINGER);
  }

  draw() {
    const { marks, chosen } = this;
    if (!marks) return;
    [this.surface] = surfacesOn(this.player, marks.panel);
    const [at, count] = [marks.places[chosen], marks.places.length];
    /** @type {Grip} */
    const grip = {
      label: `The ${marks.noun} in the formula, ${chosen + 1} of ${count}`,
      at,
      move: () => {},
      nudge: ([dx, dy]) => this.choose((((chosen + dx + dy) % count) + count) % count),
    };
    const attributes = this.surface && circle(this.surface.pixel(at), 17, "lm-ring");
    if (attributes) this.surface?.draw([{ key: "ring", tag: "circle", attributes, grip }]);
  }

  remove() {
    clearTimeout(this.lingering);
    this.listening.abort();
    this.surface?.remove();
  }
}
