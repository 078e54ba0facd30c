// The Drift lab's tool: its buttons and keys, and the gestures that go to Python.

import { copyText } from "../../display/player/clipboard.js";
import { element, textButton } from "../../display/player/dom.js";
import { surfaceOn } from "../../display/player/surface.js";
import { barShapes } from "./lab-bars.js";
import { mapShapes } from "./lab-map.js";
import { preview } from "./preview.js";

// Keys typed here belong to the control, which has an undo of its own.
const TYPING = "input:not([type=range], [type=radio]), textarea";

export class Lab {
  /** @type {Handles | undefined} What Python last sent. */
  known;
  /** @type {Handles | undefined} The same, after the gestures that it has yet to answer. */
  handles;
  /** @type {Gesture | undefined} The drag that is under way. */
  draft;
  /** @type {number | undefined} The selected cluster's stop that was clicked last. */
  stop;
  /** @type {import("../../display/player/surface.js").Surface | undefined} */
  map;
  /** @type {import("../../display/player/surface.js").Surface | undefined} */
  bars;
  /** Whether a grip has paused the player, which then goes on when the answer is in. */
  hasPaused = false;
  isHeld = false;
  wantsLink = false;
  listening = new AbortController();

  /**
   * @param {import("../../display/player/player.js").Player} player
   * @param {Sender} outbox
   */
  constructor(player, outbox) {
    this.player = player;
    this.outbox = outbox;
    this.row = element("div", "lm-tools", player.root, { role: "group", "aria-label": "Edit" });
    player.root.prepend(this.row);
    this.hint = element("p", "lm-hint", this.row);
    textButton(this.row, "Add a cluster", () => this.add(this.freePlace()));
    this.deleting = textButton(this.row, "Delete", () => this.removeSelected());
    this.undoing = textButton(this.row, "Undo", () => this.send({ do: "undo" }));
    this.redoing = textButton(this.row, "Redo", () => this.send({ do: "redo" }));
    textButton(this.row, "Start from nothing", () => {
      player.jump(0);
      this.send({ do: "clear" });
    });
    this.copying = textButton(this.row, "Copy link", () => {
      this.settle();
      this.wantsLink = true;
      this.refresh();
    });
    this.copying.setAttribute("aria-live", "polite");
    document.addEventListener("keydown", (event) => this.onKey(event), this.listening);
  }

  /** @param {Handles} handles */
  update(handles) {
    this.known = handles;
    this.refresh();
  }

  /** Preview what Python has yet to answer, and do what was waiting for its answer. */
  refresh() {
    const pending = /** @type {Gesture[]} */ (this.outbox.pending);
    const gestures = this.draft ? [...pending, this.draft] : pending;
    if (!this.known) return;
    this.handles = gestures.reduce(preview, this.known);
    this.player.root.dataset.pending = `${gestures.length}`;
    this.player.root.classList.toggle(
      "lm-stale",
      gestures.some((each) => each.do !== "select"),
    );
    this.deleting.disabled = !this.handles.selected;
    this.undoing.disabled = !this.known.canUndo && !gestures.length;
    this.redoing.disabled = !this.known.canRedo && !gestures.length;
    this.draw();
    if (gestures.length || this.isHeld) return;
    if (this.hasPaused) this.player.setPlaying(true);
    if (this.wantsLink) {
      const address = new URL(location.href);
      address.searchParams.set("round", `${this.player.value}`);
      copyText(this.copying, address.href);
    }
    this.hasPaused = false;
    this.wantsLink = false;
  }

  draw() {
    const { player, handles } = this;
    this.map = surfaceOn(player, "map", this.map);
    this.bars = surfaceOn(player, "effects", this.bars);
    if (!handles || !this.map || !this.bars) return;
    this.map.draw(mapShapes(this, this.map, handles));
    this.bars.draw(barShapes(this, this.bars, handles));
    this.hint.textContent = this.advice(handles);
  }

  /** @param {Handles} handles */
  advice({ clusters, selected }) {
    const { draft, player } = this;
    if (draft?.do === "time") return `Rounds ${draft.start} to ${draft.end}.`;
    if (draft?.do === "stop")
      return "A stop belongs to a whole path, so earlier rounds change too.";
    if (!clusters.length) return "Click the map to add a cluster.";
    const how = clusters.some((each) => each.id === selected)
      ? "Drag the cluster or its rim. Pull its + to give it a path."
      : "Drag a cluster or its rim. Click empty space for a new cluster.";
    const when =
      player.value > 1
        ? `A cluster that you move or add changes from round ${player.value} on.`
        : "Go to a later round first, and the change starts there.";
    return `${how}\n${when}`;
  }

  /**
   * A grip that belongs to a cluster or an effect.
   * @param {string} label
   * @param {Place} at
   * @param {string | undefined} id
   * @param {(place: Place) => Gesture} gestureFor
   * @returns {Grip}
   */
  grip(label, at, id, gestureFor) {
    const round = this.player.value;
    const pause = () => {
      this.hasPaused ||= this.player.playing;
      if (this.player.playing) this.player.setPlaying(false, true);
    };
    return {
      label,
      at,
      grab: () => {
        this.isHeld = true;
        pause();
      },
      move: (place) => {
        pause();
        this.draft = { ...gestureFor(place), round };
        this.refresh();
      },
      drop: (isWanted) => {
        const { draft } = this;
        this.draft = undefined;
        this.isHeld = false;
        if (draft && isWanted) this.send(draft);
        else this.refresh();
      },
      click: () => this.select(id),
      remove: () => this.send({ do: "remove", id }),
    };
  }

  /** @param {Gesture} gesture */
  send(gesture) {
    this.settle();
    if (gesture.do !== "select") this.stop = gesture.do === "stop" ? gesture.stop : undefined;
    this.outbox.send({ round: this.player.value, ...gesture });
    this.refresh();
  }

  settle() {
    this.map?.settle();
    this.bars?.settle();
  }

  /**
   * @param {string | undefined} id
   * @param {number} [stop]
   */
  select(id, stop) {
    this.stop = stop;
    if ((id ?? null) === this.handles?.selected) this.refresh();
    else this.send({ do: "select", id });
  }

  /**
   * A click on empty space.
   * @param {Place} place
   * @param {boolean} shift
   */
  click(place, shift) {
    const cluster = this.handles?.clusters.find((each) => each.id === this.handles?.selected);
    if (shift && cluster) this.extend(cluster.id, place);
    else this.add(place);
  }

  /** @param {Place} place */
  add(place) {
    const id = `${this.outbox.sender} ${this.outbox.count}`;
    this.send({ do: "add", id, place });
    this.map?.focus(id);
  }

  /**
   * @param {string} id
   * @param {Place} place
   */
  extend(id, place) {
    const count = this.handles?.clusters.find((each) => each.id === id)?.stops.length;
    this.send({ do: "extend", id, place });
    this.map?.focus(`${id} stop ${count}`);
  }

  removeSelected() {
    const [id, stop] = [this.handles?.selected, this.stop];
    if (id) this.send(stop === undefined ? { do: "remove", id } : { do: "unstop", id, stop });
  }

  /**
   * The place on a grid that is farthest from every cluster.
   * @returns {Place}
   */
  freePlace() {
    const taken = this.handles?.clusters.map((each) => each.places[this.player.frame]) ?? [];
    const room = (/** @type {Place} */ [x, y]) =>
      Math.min(...taken.map((other) => Math.hypot(other[0] - x, other[1] - y)));
    const lines = [50, 15, 85, 32, 68];
    const grid = lines.flatMap((x) => lines.map((y) => /** @type {Place} */ ([x, y])));
    return grid.reduce((best, place) => (room(place) > room(best) ? place : best));
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.defaultPrevented || /** @type {Element} */ (event.target).closest?.(TYPING)) return;
    const key = event.key.toLowerCase();
    const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (isCommand && key === "z") this.send({ do: event.shiftKey ? "redo" : "undo" });
    else if (isCommand && key === "y") this.send({ do: "redo" });
    else if (key === "delete") this.removeSelected();
    else if (key === "escape") {
      /** @type {HTMLElement | null} */ (this.player.root.querySelector(":focus"))?.blur();
      return this.select(undefined);
    } else return;
    event.preventDefault();
  }

  remove() {
    this.listening.abort();
    for (const part of [this.row, this.map, this.bars]) part?.remove();
  }
}
