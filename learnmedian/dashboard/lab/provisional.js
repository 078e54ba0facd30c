// Shows patches over the Drift lab's reel: the true points and centers, and estimated losses.

import { setText } from "../../display/player/dom.js";

/** @type {Record<string, (own: string) => string>} Each chart's title, from the reel's own. */
const TITLES = {
  ratio: () => "Cumulative ratio before this change. The new one needs hindsight, and follows",
  loss: (own) =>
    own.split(". ")[0].replace(":", ", provisionally:").replace("÷ that", "÷ an estimate of the"),
};
const CAPTION = "The points and centers are final. The scores follow once the optima are found.";

/** Milliseconds that the chart lags the map. It is slow to draw, and must not hold up steering. */
const CHART_LAG = 400;

export class Provisional {
  /** @type {{ patch: Patch, at: number }[]} For each frame, a patch and its frame there. */
  frames = [];
  /** `News.shows` of the patch that these began with. */
  shows = "";
  /** While a cluster is steered, the curves end at the frame on show. */
  isLive = false;
  /** @type {object | undefined} The one of `frames` that is on the map. */
  mapped;
  /** How many frames are on the chart, and a handle of its next drawing. */
  charted = 0;
  charting = 0;

  /** @param {import("../../display/player/player.js").Player} player */
  constructor(player) {
    this.player = player;
  }

  /**
   * Take a patch of all frames, unless it is the one that these began with.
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
    for (const at of patch.readouts.keys()) this.frames[first + at] = { patch, at };
  }

  draw() {
    const { player } = this;
    const [now, map] = [this.frames[player.frame], player.panel("map")];
    if (!now || !map || player.isDrawing) return;
    setText(player.readout, now.patch.readouts[now.at]);
    setText(player.caption, CAPTION);
    for (const [name, title] of Object.entries(TITLES)) {
      const panel = player.panel(name);
      if (panel) setText(panel.title, title(panel.spec.title));
    }
    if (now !== this.mapped) map.fill(tracesAt(now.patch, now.at));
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
    const losses = this.frames.slice(0, count).map(({ patch, at }) => patch.losses[at]);
    const traces = chart.plot._fullData.map(({ uid = "" }) => {
      const place = /^estimate(\d+)$/.exec(uid)?.[1];
      const y = place ? losses.map((each) => each[Number(place)]) : [];
      return [uid, { x: place ? x : [], y, visible: Boolean(place) }];
    });
    chart.fill(Object.fromEntries(traces));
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

/**
 * @param {Patch} patch
 * @param {number} frame
 */
function tracesAt({ traces, series }, frame) {
  const attributes = (/** @type {Record<string, number>} */ trace) =>
    Object.fromEntries(Object.entries(trace).map(([name, each]) => [name, series[each](frame)]));
  return Object.fromEntries(Object.entries(traces).map(([uid, trace]) => [uid, attributes(trace)]));
}
