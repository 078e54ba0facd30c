// A player on a page that keeps its place in the address, with the tool that the page asks for.

import { readAddress, writeAddress } from "./address.js";
import { Player } from "./player.js";
import { frameOf } from "./reel.js";

/**
 * Whether the address has a round that this linked reel lacks.
 * @param {Reel} reel
 */
export function hasBadRound({ linked, frames }) {
  const round = Number(readAddress("round") || 1);
  const last = frames?.values.at(-1) ?? 1;
  return linked && !(Number.isInteger(round) && round >= 1 && round <= last);
}

/** @param {Reel} reel */
function linkedRound(reel) {
  if (!reel.linked || !reel.frames) return undefined;
  return hasBadRound(reel) ? 1 : Number(readAddress("round") || 1);
}

/** @param {string} setting */
function keptPosition(setting) {
  const value = Number.parseFloat(readAddress(setting));
  return Number.isFinite(value) ? value : undefined;
}

export class Host {
  /** @type {Tool | undefined} */
  tool;
  toolKey = "";
  position = "";

  /**
   * @param {HTMLElement} parent
   * @param {PlotlyApi} Plotly
   * @param {(player: Player, data: ToolData) => Tool} makeTool
   */
  constructor(parent, Plotly, makeTool) {
    this.player = new Player(parent, Plotly);
    this.makeTool = makeTool;
  }

  /**
   * Draw a reel, and keep the tool unless the page now asks for another.
   * @param {Uint8Array} bytes
   * @param {Extras} extras
   * @param {HostHooks} hooks
   */
  async show(bytes, { tool, subject, position }, hooks = {}) {
    const { player } = this;
    const page = location.pathname;
    this.position = position;
    player.hooks = {
      subject,
      start: position ? () => keptPosition(position) : linkedRound,
      onPaint: () => this.tool?.draw(),
      onClick: (place, shift, pixel) =>
        this.tool ? this.tool.click?.(place, shift) : hooks.onClick?.(place, pixel),
      onRest: (round) => {
        if (location.pathname !== page) return;
        if (player.reel?.linked) hooks.onRound?.(round);
        this.keepPlace();
      },
    };
    const key = tool ? `${tool.name} ${tool.key}` : "";
    if (key !== this.toolKey) {
      this.tool?.remove();
      this.tool = tool ? this.makeTool(player, tool) : undefined;
      this.toolKey = key;
    }
    await player.load(bytes);
    if (player.listening.signal.aborted) return;
    hooks.onDrawn?.();
    if (key === this.toolKey) this.tool?.update(tool);
    // The page may have removed the slider's position from the URL.
    if (position) this.keepPlace();
  }

  /** Write where the slider is into the address. */
  keepPlace() {
    const { reel, frame, value } = this.player;
    const isMoved = reel?.frames && frame !== frameOf(reel.frames, reel.frames.start);
    if (this.position) writeAddress({ [this.position]: isMoved ? value : "" });
    else if (reel?.linked) writeAddress({ round: value });
  }

  /** Go to the round in the address, as after the browser's Back button. */
  goToLinked() {
    const round = this.player.reel && linkedRound(this.player.reel);
    if (!round) return;
    this.player.jumpTo(round);
    this.player.setPlaying(false, true);
  }

  /** Play over and over, unless the visitor has taken over or has asked for less motion. */
  autoplay() {
    const { player } = this;
    const isTakenOver = player.playing || player.frame || player.resting;
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (isTakenOver || isCalm || player.listening.signal.aborted) return;
    player.loops = true;
    player.setPlaying(true);
  }

  remove() {
    this.tool?.remove();
    this.player.remove();
  }
}
