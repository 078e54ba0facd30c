// Puts the player in a Streamlit page, and passes its messages on to Python.

import { flushAddress, writeAddress } from "../../display/player/address.js";
import { Host } from "../../display/player/host.js";
import { Pointer } from "../../display/player/pointer.js";
import { extrasOf } from "../../display/player/reel.js";
import { makeBoard } from "../../lessons/live/boards.js";
import { keepPredictions } from "../../lessons/live/predictions.js";
import { Lab } from "../lab/lab.js";
import { guardDownloads } from "./downloads.js";
import { loadPlotly } from "./library.js";
import { openPage } from "./navigation.js";
import { Outbox } from "./outbox.js";
import { drawUnlessSuperseded } from "./updates.js";

const PLACEHOLDER = "[data-testid^=stSkeleton]";
const TOOLS = { lab: Lab, pointer: Pointer };

/** Whether the address chooses nothing but presenting mode, so that the page shows its example. */
function isBare() {
  return [...new URLSearchParams(location.search).keys()].every((name) => name === "present");
}

/**
 * @param {ComponentExtras["links"]} links
 * @param {Place} place
 */
function nearestLink(links, place) {
  const gaps = links.map(([at]) => Math.hypot(...at.map((value, axis) => value - place[axis])));
  return links[gaps.indexOf(Math.min(...gaps))][1];
}

/** A player in a page. It outlives the page's runs. */
class Component {
  outbox = new Outbox();

  /**
   * @param {HTMLElement} parent
   * @param {PlotlyApi} Plotly
   */
  constructor(parent, Plotly) {
    this.host = new Host(parent, Plotly, (player, data) => {
      const Own = TOOLS[/** @type {keyof typeof TOOLS} */ (data.name)];
      return Own ? new Own(player, this.outbox) : makeBoard(player, data);
    });
    keepPredictions();
    window.addEventListener("popstate", () => this.host.goToLinked(), this.host.player.listening);
  }

  /**
   * @param {Uint8Array} data
   * @param {(name: string, value: unknown) => void} trigger
   */
  async load(data, trigger) {
    const { host, outbox } = this;
    /** @type {ComponentExtras} */
    const extras = extrasOf(data);
    outbox.post = (batch) => trigger("batch", batch);
    await host.show(data, extras, {
      onClick: (place, pixel) => {
        if (extras.links.length) openPage(nearestLink(extras.links, place));
        else outbox.send({ do: "click", place, pixel });
      },
      // The lab's gestures are acknowledged earlier, through its channel.
      onDrawn: () => host.tool instanceof Lab || outbox.acknowledge(extras.ack),
      onRound: (round) => {
        // Replacing the address before Python writes the same one keeps rounds out of the history.
        writeAddress({ ...(isBare() ? extras.opening : {}), round });
        flushAddress();
        trigger("round", round);
      },
    });
    if (extras.autoplays && !location.search && !window.learnmedianOpened) this.playOnceReady();
    window.learnmedianOpened = true;
  }

  /** On a slow machine, playing would keep Streamlit from drawing the page's controls at all. */
  async playOnceReady() {
    for (let tries = 0; tries < 100 && document.querySelector(PLACEHOLDER); tries++) {
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
    if (!location.search) this.host.autoplay();
  }
}

/**
 * @param {object} given
 * @param {HTMLElement & { component?: Component }} given.parentElement
 * @param {Uint8Array} given.data
 * @param {(name: string, value: unknown) => void} given.setTriggerValue
 */
export default async function ({ parentElement, data, setTriggerValue }) {
  guardDownloads();
  const Plotly = await loadPlotly();
  parentElement.component ??= new Component(parentElement, Plotly);
  const { component } = parentElement;
  const cancel = drawUnlessSuperseded(() => component.load(data, setTriggerValue));
  // Streamlit may call this for a superseded run while the element lives on.
  return () => {
    cancel();
    setTimeout(() => parentElement.isConnected || component.host.remove());
  };
}
