// Puts the player in a Streamlit page, with the tool that the page asks for.

import { readAddress, writeAddress } from "../../display/player/address.js";
import { Player } from "../../display/player/player.js";
import { Pointer } from "../../display/player/pointer.js";
import { frameOf } from "../../display/player/reel.js";
import { BOARDS } from "../../lessons/live/boards.js";
import { Lab } from "../lab/lab.js";
import { loadPlotly } from "./library.js";
import { Outbox } from "./outbox.js";

const PLACEHOLDER = "[data-testid^=stSkeleton]";
/** @type {Record<string, new (player: Player, outbox: Outbox) => Tool>} */
const TOOLS = { lab: Lab, pointer: Pointer };

/** @param {Reel} reel */
function linkedRound({ linked, frames }) {
  if (!linked || !frames) return undefined;
  const round = Number(readAddress("round"));
  const last = frames.values[frames.values.length - 1];
  return Number.isInteger(round) && round >= 1 && round <= last ? round : 1;
}

/** Whether the address chooses nothing but presenting mode, so that the page shows its example. */
function isBare() {
  return [...new URLSearchParams(location.search).keys()].every((name) => name === "present");
}

/** @param {string} setting */
function keptPosition(setting) {
  const value = Number.parseFloat(readAddress(setting));
  return Number.isFinite(value) ? value : undefined;
}

/**
 * What component.py puts after the reel.
 * @param {Uint8Array} bytes
 * @returns {Extras}
 */
function extrasOf(bytes) {
  const end = bytes.length - 4;
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(end, true);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(end - length, end)));
}

/** A player in a page. It outlives the page's runs. */
class Host {
  outbox = new Outbox();
  /** @type {Tool | undefined} */
  tool;
  toolKey = "";

  /**
   * @param {HTMLElement} parent
   * @param {PlotlyApi} Plotly
   */
  constructor(parent, Plotly) {
    this.player = new Player(parent, Plotly);
    window.addEventListener("popstate", () => this.goToLinked(), this.player.listening);
  }

  /**
   * @param {Uint8Array} data
   * @param {(name: string, value: unknown) => void} trigger
   */
  async load(data, trigger) {
    const { player, outbox } = this;
    const { tool, ack, opening, subject, position } = extrasOf(data);
    const page = location.pathname;
    outbox.post = (batch) => trigger("batch", batch);
    player.hooks = {
      subject,
      start: position ? () => keptPosition(position) : linkedRound,
      onPaint: () => this.tool?.draw(),
      onClick: (place, shift) => {
        if (this.tool) this.tool.click?.(place, shift);
        else outbox.send({ do: "click", place });
      },
      onRest: (round) => {
        if (location.pathname !== page) return;
        if (position && player.reel?.frames) writeAddress({ [position]: round });
        if (!player.reel?.linked) return;
        // Replacing the address before Python writes the same one keeps rounds out of the history.
        writeAddress({ ...(isBare() ? opening : {}), round });
        trigger("round", round);
      },
    };
    const key = tool ? `${tool.name} ${tool.key}` : "";
    if (key !== this.toolKey) {
      this.tool?.remove();
      this.tool = tool ? this.makeTool(tool) : undefined;
      this.toolKey = key;
    }
    await player.load(data);
    outbox.acknowledge(ack);
    if (key === this.toolKey) this.tool?.update(tool);
    // Python knows nothing of this setting, so it drops it whenever it writes the address.
    const { frames } = player.reel ?? {};
    const isMoved = frames && player.frame !== frameOf(frames, frames.start);
    if (position) writeAddress({ [position]: isMoved ? player.value : "" });
  }

  /**
   * @param {{ name: string }} data
   * @returns {Tool}
   */
  makeTool(data) {
    if (data.name in TOOLS) return new TOOLS[data.name](this.player, this.outbox);
    const Lesson = BOARDS[/** @type {keyof typeof BOARDS} */ (data.name)];
    return new Lesson(this.player, /** @type {never} */ (data));
  }

  /** On a slow machine, playing would keep Streamlit from drawing the page's controls at all. */
  async playOnceReady() {
    const { player } = this;
    for (let tries = 0; tries < 100 && document.querySelector(PLACEHOLDER); tries++) {
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
    const isTakenOver = location.search || player.playing || player.frame || player.resting;
    if (isTakenOver || player.listening.signal.aborted) return;
    player.loops = true;
    player.setPlaying(true);
  }

  goToLinked() {
    const round = this.player.reel && linkedRound(this.player.reel);
    if (!round) return;
    this.player.jumpTo(round);
    this.player.setPlaying(false, true);
  }

  remove() {
    this.tool?.remove();
    this.player.remove();
  }
}

/**
 * @param {object} component
 * @param {HTMLElement & { host?: Host }} component.parentElement
 * @param {Uint8Array} component.data
 * @param {(name: string, value: unknown) => void} component.setTriggerValue
 */
export default async function ({ parentElement, data, setTriggerValue }) {
  const Plotly = await loadPlotly();
  parentElement.host ??= new Host(parentElement, Plotly);
  const { host } = parentElement;
  await host.load(data, setTriggerValue);
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const isFront = !location.search && !window.learnmedianOpened && !host.tool;
  if (host.player.reel?.linked && isFront && !calm) host.playOnceReady();
  window.learnmedianOpened = true;
  // Streamlit may call this for a superseded run while the element lives on.
  return () => setTimeout(() => parentElement.isConnected || host.remove());
}
