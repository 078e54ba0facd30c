// The current page: its choices, and the view that goes with them.

import { flushAddress, readAddress, writeAddress } from "../../display/player/address.js";
import { Host, hasBadRound } from "../../display/player/host.js";
import { Pointer } from "../../display/player/pointer.js";
import { extrasOf } from "../../display/player/reel.js";
import { makeBoard } from "../../lessons/live/boards.js";
import { fetchPlotly, fetchView } from "./files.js";
import { Formulas } from "./formulas.js";

export class Page {
  /** @type {Host | undefined} */
  host;
  /** Counts the views asked for, so that a slow one is not shown after a later one. */
  turn = 0;

  /**
   * @param {HTMLElement} root
   * @param {PageData} data
   * @param {(words: string) => void} notify
   */
  constructor(root, data, notify) {
    this.root = root;
    this.data = data;
    this.notify = notify;
    this.formulas = new Formulas(root);
    root.innerHTML = data.body;
    this.form = /** @type {HTMLFormElement} */ (root.querySelector("form"));
    for (const { name, values, default: usual } of data.choices) {
      const given = readAddress(name) || usual;
      this.control(name).value = values.includes(given) ? given : usual;
      if (values.includes(given)) continue;
      const known =
        values.length > 8 ? `from ${values[0]} to ${values.at(-1)}` : `one of ${values.join(", ")}`;
      notify(`From the link: on this site, ${name} must be ${known}. Using ${usual}.`);
      writeAddress({ [name]: "" });
    }
    this.form?.addEventListener("change", () => this.choose());
    for (const button of root.querySelectorAll("button[data-step]")) {
      button.addEventListener("click", () => this.step(Number(button.getAttribute("data-step"))));
    }
  }

  /** @param {string} name */
  control(name) {
    return /** @type {RadioNodeList} */ (this.form.elements.namedItem(name));
  }

  /** The position of the chosen view in `data.views`. */
  get index() {
    return this.data.choices.reduce(
      (index, { name, values }) => index * values.length + values.indexOf(this.control(name).value),
      0,
    );
  }

  /**
   * Whether there is a view this many steps on. Steps leave the first choice as it is, so in
   * Inside a round they go through the stages and the rounds of one rounding.
   * @param {number} by
   */
  canStep(by) {
    const count = this.data.views.length / this.data.choices[0].values.length;
    return Math.floor((this.index + by) / count) === Math.floor(this.index / count);
  }

  /** @param {number} by */
  step(by) {
    if (!this.canStep(by)) return;
    let rest = this.index + by;
    for (const { name, values } of [...this.data.choices].reverse()) {
      this.control(name).value = values[rest % values.length];
      rest = Math.floor(rest / values.length);
    }
    this.choose();
  }

  /** Put the controls' values in the address, and show their view. */
  choose() {
    const { choices, position } = this.data;
    // The history of an embedded page is that of the page around it.
    if (window.parent === window) history.pushState(null, "");
    writeAddress(Object.fromEntries(choices.map(({ name }) => [name, this.control(name).value])));
    if (position) writeAddress({ [position]: "" });
    flushAddress(); // or Back would find two entries with the same address
    this.notify("");
    this.show();
  }

  /** Fetch the chosen view and show it. Its words come first, since Plotly may take longer. */
  async show() {
    const { root, data } = this;
    const figure = /** @type {HTMLElement | null} */ (root.querySelector(".figure"));
    if (!figure) return;
    const turn = ++this.turn;
    figure.ariaBusy = "true";
    for (const button of root.querySelectorAll("button[data-step]")) {
      button.ariaDisabled = `${!this.canStep(Number(button.getAttribute("data-step")))}`;
    }
    try {
      const bytes = await fetchView(data.views[this.index]);
      if (turn !== this.turn) return;
      /** @type {ViewExtras} */
      const { slots, tool, subject } = extrasOf(bytes);
      for (const slot of root.querySelectorAll("[data-slot]")) {
        slot.innerHTML = slots[slot.getAttribute("data-slot") ?? ""];
      }
      if (tool && "ids" in tool) this.formulas.take(tool);
      const Plotly = await fetchPlotly();
      if (turn !== this.turn) return;
      this.host ??= new Host(figure, Plotly, (player, given) =>
        given.name === "pointer" ? new Pointer(player, this.formulas) : makeBoard(player, given),
      );
      await this.host.show(bytes, { tool, subject, position: data.position });
      if (turn !== this.turn) return;
      this.checkRound(this.host.player.reel);
      figure.ariaBusy = "false";
    } catch (error) {
      if (turn !== this.turn) return;
      this.fail(figure, /** @type {Error} */ (error));
    }
  }

  /** @param {Reel | undefined} reel */
  checkRound(reel) {
    if (!reel || !hasBadRound(reel)) return;
    this.notify(`From the link: round must be from 1 to ${reel.frames?.values.at(-1)}. Using 1.`);
    writeAddress({ round: "" });
  }

  /**
   * Take away the last view, which would be mistaken for the chosen one.
   * @param {HTMLElement} figure
   * @param {Error} error
   */
  fail(figure, error) {
    this.host?.remove();
    this.host = undefined;
    for (const node of [figure, ...this.root.querySelectorAll("[data-slot]")]) {
      node.replaceChildren();
    }
    figure.ariaBusy = "false";
    this.notify(
      `The figure could not be shown: ${error.message}. Check the connection, and reload.`,
    );
  }

  remove() {
    this.turn += 1;
    this.host?.remove();
  }
}
