// Puts the player in a Streamlit page, with the tool that the page asks for.

import { Centers } from "../../display/player/centers.js";
import { Player } from "../../display/player/player.js";
import { Pointer } from "../../display/player/pointer.js";
import { Lab } from "../lab/lab.js";
import { loadPlotly } from "./library.js";
import { Outbox } from "./outbox.js";

const PLACEHOLDER = "[data-testid^=stSkeleton]";
const TOOLS = { centers: Centers, lab: Lab, pointer: Pointer };

/** @param {Reel} reel */
function linkedRound({ linked, frames }) {
  if (!linked || !frames) return undefined;
  const round = Number(new URLSearchParams(location.search).get("round"));
  const last = frames.values[frames.values.length - 1];
  return Number.isInteger(round) && round >= 1 && round <= last ? round : 1;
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
    const { tool, ack, opening } = extrasOf(data);
    const page = location.pathname;
    outbox.post = (batch) => trigger("batch", batch);
    player.hooks = {
      start: linkedRound,
      onPaint: () => this.tool?.draw(),
      onClick: (place, shift) => {
        if (this.tool) this.tool.click?.(place, shift);
        else outbox.send({ do: "click", place });
      },
      onRest: (round) => {
        if (!player.reel?.linked || location.pathname !== page) return;
        // Replacing the address before Python writes the same one keeps rounds out of the history.
        const address = new URL(location.href);
        address.search ||= new URLSearchParams(opening).toString();
        address.searchParams.set("round", `${round}`);
        history.replaceState(history.state, "", address);
        trigger("round", round);
      },
    };
    const key = tool ? `${tool.name} ${tool.key}` : "";
    if (key !== this.toolKey) {
      this.tool?.remove();
      this.tool = tool ? new TOOLS[tool.name](player, outbox) : undefined;
      this.toolKey = key;
    }
    await player.load(data);
    outbox.acknowledge(ack);
    if (key === this.toolKey) this.tool?.update(tool);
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
