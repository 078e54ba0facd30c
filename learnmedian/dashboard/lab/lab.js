// The Drift lab's tool: its buttons and keys, and the gestures that go to Python.

import { copyText } from "../../display/player/clipboard.js";
import { element, setText, textButton } from "../../display/player/dom.js";
import { surfacesOn } from "../../display/player/surface.js";
import { channel } from "./channel.js";
import { barShapes } from "./lab-bars.js";
import { mapShapes } from "./lab-map.js";
import { preview } from "./preview.js";
import { Provisional } from "./provisional.js";
import { Steering } from "./steering.js";

// Keys typed here belong to the control, which has an undo of its own.
const TYPING = "input:not([type=range], [type=radio]), textarea";

export class Lab {
  /** @type {News | undefined} What Python last sent ahead of a reel. */
  news;
  /** @type {Labels | undefined} The labels of the reel on screen. */
  reel;
  /** @type {Handles | undefined} Python's latest handles, with unanswered gestures applied. */
  handles;
  /** @type {Gesture | undefined} The drag that is under way. */
  draft;
  /** @type {Steering | undefined} The drag that is under way, if it leads a cluster in mid-play. */
  steering;
  /** @type {number | undefined} The selected cluster's stop that was clicked last. */
  stop;
  /** @type {import("../../display/player/surface.js").Surface[]} One for each learner. */
  maps = [];
  /** @type {import("../../display/player/surface.js").Surface | undefined} */
  bars;
  /** Why steering ended before the cluster was let go. */
  notice = "";
  wantsLink = false;
  ids = 0;
  listening = new AbortController();

  /**
   * @param {import("../../display/player/player.js").Player} player
   * @param {Sender} outbox
   */
  constructor(player, outbox) {
    this.player = player;
    this.outbox = outbox;
    this.provisional = new Provisional(player);
    this.row = element("div", "lm-tools", player.root, { role: "group", "aria-label": "Edit" });
    player.root.prepend(this.row);
    this.hint = element("p", "lm-hint", this.row);
    textButton(this.row, "Add a cluster", () => this.add(this.freePlace()));
    this.deleting = textButton(this.row, "Delete", () => this.removeSelected());
    this.undoing = textButton(this.row, "Undo", () => this.send({ do: "undo" }));
    this.redoing = textButton(this.row, "Redo", () => this.send({ do: "redo" }));
    textButton(this.row, "Fit the map", () => player.panel("map")?.reset());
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
    player.pace = (due) => this.pace(due);
    player.onToggle = () => (player.playing ? this.draw() : this.endSteering());
    const shared = channel();
    shared.onNews = (news) => this.hear(news);
    shared.onStep = (step) => this.steering?.hear(step);
    if (shared.news) this.hear(shared.news);
  }

  /** The unanswered gestures that change the scenario. */
  get edits() {
    return this.outbox.pending.filter((each) => !["select", "grab"].includes(each.do));
  }

  /** Whether Python has the scenario that is on screen, and the reel can show patches of it. */
  get canSteer() {
    return !this.outbox.pending.length && this.provisional.shows === this.news?.shows;
  }

  /** @param {Labels} labels */
  update(labels) {
    this.reel = labels;
    this.provisional.forget();
    this.refresh();
  }

  /** @param {News} news */
  hear(news) {
    const isAnother = news.shows !== this.news?.shows;
    this.news = news;
    this.outbox.acknowledge(news.ack);
    if (!news.patch || (isAnother && this.steering?.answered)) this.endSteering();
    this.refresh();
  }

  /**
   * The frame that playing goes on to. It waits for a drag to end, and for the centers after it.
   * @param {number} due
   */
  pace(due) {
    if (this.steering) return this.steering.pace(due);
    return this.draft || this.edits.length ? this.player.frame : undefined;
  }

  /** Preview what Python has yet to answer, and do what was waiting for its answer. */
  refresh() {
    const { news, player, draft, steering } = this;
    if (!news) return;
    const pending = /** @type {Gesture[]} */ (this.outbox.pending);
    const isScored = news.shows === this.reel?.shows;
    const isFinal = isScored && !steering && !this.edits.length;
    if (isFinal || !news.patch || news.fits !== this.reel?.fits) this.provisional.clear();
    else if (steering || !isScored)
      this.provisional.take(news.patch, news.shows, Boolean(steering));
    const isDragging = Boolean(draft || steering);
    player.root.dataset.pending = `${pending.length + Number(isDragging) + Number(!isScored)}`;
    player.root.classList.toggle("lm-stale", !isFinal || isDragging);
    player.root.classList.toggle("lm-provisional", this.provisional.frames.length > 0);
    this.draw();
    this.deleting.disabled = !this.handles?.selected;
    this.undoing.disabled = !news.handles.canUndo && !pending.length;
    this.redoing.disabled = !news.handles.canRedo && !pending.length;
    if (!this.wantsLink || pending.length || isDragging) return;
    const address = new URL(location.href);
    address.searchParams.set("round", `${player.value}`);
    copyText(this.copying, address.href);
    this.wantsLink = false;
  }

  draw() {
    const { player, news, draft, steering } = this;
    if (!news) return;
    const gestures = /** @type {Gesture[]} */ ([...this.outbox.pending]);
    if (draft) gestures.push(draft);
    if (steering) gestures.push({ ...steering.gesture, place: steering.pointer });
    this.handles = gestures.reduce(preview, news.handles);
    this.provisional.draw();
    this.maps = surfacesOn(player, "map");
    [this.bars] = surfacesOn(player, "effects");
    if (!this.maps.length || !this.bars) return;
    for (const map of this.maps) map.draw(mapShapes(this, map, this.handles));
    this.bars.draw(barShapes(this, this.bars, this.handles));
    setText(this.hint, this.notice || this.advice(this.handles, this.maps[0]));
  }

  /**
   * @param {Handles} handles
   * @param {import("../../display/player/surface.js").Surface} map
   */
  advice({ clusters, selected }, map) {
    const { draft, player } = this;
    if (this.steering) return "Move the cluster, and see which centers keep up.";
    if (draft?.do === "time") return `Rounds ${draft.start} to ${draft.end}.`;
    if (draft?.do === "stop")
      return "A stop belongs to a whole path, so earlier rounds change too.";
    if (!clusters.length) return "Click the map to add a cluster.";
    const lost = clusters.find(({ places, alive }) => {
      const place = places[player.frame];
      return alive[player.frame] && `${map.inView(place)}` !== `${place}`;
    });
    if (lost) return `Cluster ${lost.number} is out of view. Press Fit the map.`;
    if (player.playing) return "Drag a cluster on any map to steer it while the learners run.";
    const how = clusters.some((each) => each.id === selected)
      ? "Drag the cluster or its rim. Pull its + for a path."
      : "Drag a cluster or its rim, or click to add one.";
    const when =
      player.value > 1
        ? `An edit applies from round ${player.value} on. Or press Play to steer.`
        : "Or press Play, and steer a cluster by dragging it.";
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
    /** @type {Steering | undefined} The steering that this drag began, even once that has ended. */
    let own;
    return {
      label,
      at,
      move: (place) => {
        const { player, steering, draft } = this;
        const gesture = gestureFor(place);
        const canSteer = gesture.do === "place" && player.playing && player.frame < player.last;
        // The arrow keys move a grip that has been drawn anew since the last key.
        if (canSteer && steering && steering.id === id && !steering.isLetGo) own = steering;
        if (canSteer && id && !own && !draft) own = this.beginSteering(id, place);
        if (own) own.pointer = place;
        else this.draft = { ...gesture, round: draft?.round ?? player.value };
        this.refresh();
      },
      drop: (isWanted) => {
        const { draft } = this;
        this.draft = undefined;
        if (own) own.isLetGo = true;
        if (draft && isWanted) this.send(draft);
        else this.refresh();
      },
      click: () => this.select(id),
      remove: () => this.send({ do: "remove", id }),
    };
  }

  /**
   * @param {string} id
   * @param {Place} place
   */
  beginSteering(id, place) {
    this.endSteering();
    const steering = new Steering(this, id, place);
    // Steps of steering would wait for a page that is still finding optima. A gesture stops that.
    if (this.outbox.pending.length || this.news?.shows !== this.reel?.shows) {
      this.outbox.send({ do: "grab", id, round: steering.after });
    }
    Object.assign(this, { steering, notice: "", stop: undefined });
    return steering;
  }

  /**
   * Make one effect of the motion, if a cluster is being steered.
   * @param {string} problem why, if it is not the visitor's doing
   */
  endSteering(problem = "") {
    const { steering, player } = this;
    this.steering = undefined;
    if (steering) {
      const gesture = problem ? steering.gesture : steering.finish();
      const round = player.playing ? steering.way[steering.shown - 1]?.[0] : undefined;
      this.notice = problem;
      if (gesture.way?.length) this.outbox.send({ ...gesture, round: round ?? player.value });
      else if (this.news?.shows !== this.reel?.shows) {
        this.outbox.send({ do: "select", id: steering.id }); // for the optima that were put off
      }
    }
    this.refresh();
  }

  /** @param {Gesture} gesture */
  send(gesture) {
    this.settle();
    this.endSteering();
    this.notice = "";
    if (gesture.do !== "select") this.stop = gesture.do === "stop" ? gesture.stop : undefined;
    this.outbox.send({ round: this.player.value, ...gesture });
    this.refresh();
  }

  /** An id that no other cluster or drag has. */
  newId() {
    return `${this.outbox.sender} ${this.ids++}`;
  }

  settle() {
    for (const surface of [...this.maps, this.bars]) surface?.settle();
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
    const id = this.newId();
    this.send({ do: "add", id, place });
    this.maps[0]?.focus(id);
  }

  /**
   * @param {string} id
   * @param {Place} place
   */
  extend(id, place) {
    const count = this.handles?.clusters.find((each) => each.id === id)?.stops.length;
    this.send({ do: "extend", id, place });
    this.maps[0]?.focus(`${id} stop ${count}`);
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
    Object.assign(channel(), { news: undefined, onNews: undefined, onStep: undefined });
    Object.assign(this.player, { pace: undefined, onToggle: undefined });
    for (const part of [this.row, ...this.maps, this.bars]) part?.remove();
  }
}
