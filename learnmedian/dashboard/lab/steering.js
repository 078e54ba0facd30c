// One drag of a cluster while the run plays. steering.py has the learners answer it.
//
// On each beat of the player's clock, the pointer's place becomes the cluster's place in the next
// round. A round is shown once Python has answered it, and the clock waits while two are unshown.

import { channel } from "./channel.js";

const MOST_BEHIND = 2;
/** Milliseconds after which a step is sent again. Streamlit drops one if the page runs meanwhile. */
const PATIENCE = 1500;

export class Steering {
  /** @type {Way} */
  way = [];
  /** How many frames of the way Python has answered, and how many of those have been shown. */
  answered = 0;
  shown = 0;
  /** Beats of the clock that have no place yet. A few are made up for after a hitch. */
  owed = 0;
  isLetGo = false;
  /** When the step that is yet to be answered was sent, or 0. */
  asked = 0;

  /**
   * @param {import("./lab.js").Lab} lab
   * @param {string} id the cluster's
   * @param {Place} pointer
   */
  constructor(lab, id, pointer) {
    this.lab = lab;
    this.id = id;
    this.pointer = pointer;
    this.drag = lab.newId();
    /** The frame and the round that were shown, which are the last that stay as they were. */
    this.frame = lab.player.frame;
    this.after = lab.player.value;
  }

  /**
   * The edit that the frames shown so far make.
   * @returns {Gesture}
   */
  get gesture() {
    return { do: "steer", id: this.id, after: this.after, way: this.way.slice(0, this.shown) };
  }

  /**
   * The edit to keep. If the cluster has been let go, it ends there, though that was not yet shown.
   * @returns {Gesture}
   */
  finish() {
    if (!this.isLetGo) return this.gesture;
    if (!this.isComplete) this.extend();
    return { ...this.gesture, way: this.way };
  }

  /** Give the next frame the pointer's place. */
  extend() {
    const round = this.lab.player.reel?.frames?.values[this.frame + this.way.length + 1] ?? 0;
    this.way.push([round, ...this.pointer]);
  }

  /** Whether the way has all that it will get: the place of the release, or the last round. */
  get isComplete() {
    const isAtPointer = `${this.way.at(-1)?.slice(1)}` === `${this.pointer}`;
    return (this.isLetGo && isAtPointer) || this.frame + this.way.length === this.lab.player.last;
  }

  /**
   * Called on every tick of the player. Returns the frame to show.
   * @param {number} due how many beats have passed since the last tick
   */
  pace(due) {
    const { player } = this.lab;
    const isPainted = !player.painting && player.painted === player.frame;
    this.owed = Math.min(this.owed + due, MOST_BEHIND + 1);
    if (isPainted && this.shown < this.answered) this.shown += 1;
    if (this.owed && this.way.length - this.shown < MOST_BEHIND && !this.isComplete) {
      this.extend();
      this.owed -= 1;
    }
    if (!this.asked || performance.now() - this.asked > PATIENCE) this.ask();
    if (this.isComplete && this.shown === this.way.length) this.lab.endSteering();
    return this.frame + this.shown;
  }

  ask() {
    const { drag, way, answered } = this;
    this.asked = 0;
    if (!this.lab.canSteer || answered === way.length) return;
    this.asked = performance.now();
    channel().ask({ ...this.gesture, drag, way: [...way], known: answered });
  }

  /** @param {Step} step */
  hear({ drag, known, patch, problem }) {
    if (drag !== this.drag || known !== this.answered) return;
    if (!patch) return this.lab.endSteering(problem);
    this.lab.provisional.put(patch, this.frame + 1 + known);
    this.answered += patch.length;
    this.ask();
  }
}
