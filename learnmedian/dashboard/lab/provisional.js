// Shows patches over the Drift lab's reel: the true points, mass and centers, and estimated losses.

import { setText } from "../../display/player/dom.js";
import { dataAt } from "../../display/player/reel.js";

/** Milliseconds that the chart lags the map. It is slow to draw, and must not hold up steering. */
const CHART_LAG = 400;

export class Provisional {
  /** @type {{ patch: Patch, at: number }[]} For each frame, a patch and its frame there. */
  frames = [];
  /** The `shows` label of the last patch that covered all frames. */
  shows = "";
  /** While a cluster is steered, the curves end at the current frame. */
  isLive = false;
  /** @type {object | undefined} The entry of `frames` that the maps now show. */
  mapped;
  /** How many frames are on the chart, and a handle of its next drawing. */
  charted = 0;
  charting = 0;

  /** @param {import("../../display/player/player.js").Player} player */
  constructor(player) {
    this.player = player;
  }

  /**
   * Fill `frames` from a patch of the whole run, unless that patch was already taken.
   * @param {Patch} patch
   * @param {string} shows
   * @param {boolean} isLive
   */
  take(patch, shows, isLive) {
    this.isLive ||= isLive;
    if (shows === this.shows) return;
    Object.assign(this, { shows, isLive, charted: 0 });
    this.put(patch, 0);
  }

  /** Have the next `draw` fill in everything, since the panels have been drawn anew. */
  forget() {
    Object.assign(this, { mapped: undefined, charted: 0 });
  }

  /**
   * @param {Patch} patch
   * @param {number} first the frame that it starts in
   */
  put(patch, first) {
    for (let at = 0; at < patch.length; at++) this.frames[first + at] = { patch, at };
  }

  draw() {
    const { player } = this;
    const now = this.frames[player.frame];
    if (!now || player.isDrawing) return;
    const { patch, at } = now;
    player.say(patch.scores, at, patch.caption);
    for (const panel of player.panels) {
      const { name, title } = panel.spec;
      setText(panel.title, patch.titles[name] ?? title);
      if (now !== this.mapped && patch.panels[name]) {
        panel.fill(dataAt(patch.panels[name], patch.series, at));
      }
    }
    this.mapped = now;
    this.charting ||= setTimeout(() => this.drawCurves(), this.isLive ? CHART_LAG : 50);
  }

  drawCurves() {
    const { player, frames } = this;
    const chart = player.panel("loss");
    const count = Math.min(this.isLive ? player.frame + 1 : Infinity, frames.length);
    this.charting = 0;
    if (!chart || !count || count === this.charted || player.isDrawing) return;
    this.charted = count;
    const x = player.reel?.frames?.values.slice(0, count);
    const shown = this.frames.slice(0, count);
    /** @type {Record<string, Attributes>} */
    const traces = {};
    for (const { uid } of chart.plot.data) if (uid) traces[uid] = { visible: false };
    for (const uid of Object.keys(shown[0].patch.losses)) {
      const y = shown.map(({ patch, at }) => patch.losses[uid][at]);
      traces[uid] = { x, y, visible: true, "line.dash": "dot" };
    }
    chart.fill(traces);
  }

  /** Go back to the reel's own data and words. */
  clear() {
    const { player } = this;
    if (!this.frames.length) return;
    Object.assign(this, { frames: [], shows: "", isLive: false, charted: 0 });
    for (const panel of player.panels) panel.unfill();
    if (player.reel?.frames) player.showWords(player.reel.frames);
  }
}
