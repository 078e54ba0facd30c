// The player: draws the figures that Python built, and swaps each frame's data into them.
// host.js and standalone.js each put it on a page.

import { Bar } from "./bar.js";
import { clamp, element, setText } from "./dom.js";
import { Panel } from "./panel.js";
import { frameOf, unpack } from "./reel.js";
import { showScores } from "./scores.js";

// Keys typed here belong to the control, not to the player.
const OTHER_CONTROLS =
  "input, textarea, select, [role=combobox], [role=listbox], [role=radio], [role=radiogroup]," +
  " [role=slider], [role=menu], [role=grid], [role=dialog], canvas";

export class Player {
  /** @type {Reel | undefined} */
  reel;
  /** @type {Panel[]} */
  panels = [];
  /** @type {Hooks} */
  hooks = {};
  /** @type {Promise<unknown> | undefined} The frame that is being drawn. */
  painting;
  /** The frame that should be on screen, and the last whose drawing was begun. */
  frame = 0;
  painted = -1;
  playing = false;
  /** Whether it starts again at the end, as it does until the visitor takes over. */
  loops = false;
  /** The reel and the theme that are on screen. */
  look = "";
  /** Which panels are where. While it stays the same, so do their elements. */
  layout = "";
  isDrawing = false;
  /** Handles of the next tick of playing, and of the report that it has stopped. */
  ticking = 0;
  resting = 0;
  /** @type {((due: number) => number | undefined) | undefined} Lets a tool choose the next frame. */
  pace;
  /** @type {(() => void) | undefined} Tells a tool that playing has started or stopped. */
  onToggle;
  loading = Promise.resolve();
  listening = new AbortController();

  /**
   * @param {Element} parent
   * @param {PlotlyApi} Plotly
   */
  constructor(parent, Plotly) {
    this.Plotly = Plotly;
    this.root = element("div", "lm-player", parent);
    this.bar = new Bar(this.root, {
      jump: (frame) => this.jump(frame),
      step: (by) => this.jump(this.frame + by),
      toggle: () => this.setPlaying(!this.playing),
    });
    this.scores = element("p", "lm-scores", this.root);
    this.stage = element("div", "lm-stage", this.root);
    this.caption = element("p", "lm-caption", this.root);
    document.addEventListener("keydown", (event) => this.onKey(event), this.listening);
  }

  get value() {
    return this.reel?.frames?.values[this.frame] ?? 0;
  }

  get last() {
    return (this.reel?.frames?.values.length ?? 1) - 1;
  }

  /**
   * Called again for every new run and every change of theme, possibly before the last is drawn.
   * @param {Uint8Array} bytes
   */
  load(bytes) {
    const draw = () => this.draw(unpack(bytes));
    this.loading = this.loading.then(draw, draw);
    return this.loading;
  }

  /** @param {Reel} reel */
  async draw(reel) {
    while (this.painting) await this.painting;
    const style = getComputedStyle(this.root);
    const isDark = Number(/\d+/.exec(style.color)?.[0]) > 128;
    const colours = { [reel.ink]: style.color, [reel.paper]: style.backgroundColor };
    if (isDark) Object.assign(colours, reel.dark);
    const heat = Object.keys(reel.dark).map((colour) => colours[colour] ?? colour);
    this.root.style.setProperty("--heat", heat.reverse().join());
    const look = reel.id + JSON.stringify(colours);
    if (look === this.look || this.listening.signal.aborted) return;
    const sameScene = reel.scene === this.reel?.scene;
    this.loops &&= sameScene;
    // A new lesson must not play on and show its answer.
    if (!sameScene && !reel.linked) this.setPlaying(false, true);
    const isAheadOfLink = this.playing || this.resting > 0;
    const keepPlace = sameScene && (isAheadOfLink || reel.id === this.reel?.id || !reel.linked);
    const place = keepPlace ? this.value : this.hooks.start?.(reel);
    delete this.root.dataset.reel;
    Object.assign(this, { reel, look, isDrawing: true, painted: -1 });
    this.root.classList.toggle("lm-still", !reel.frames);
    this.stage.style.setProperty("--height", reel.height);
    this.layOut(reel);
    if (reel.frames) {
      this.frame = frameOf(reel.frames, place ?? reel.frames.start);
      this.bar.prepare(reel.frames);
      this.showWords(reel.frames); // first, since they take room from the figures
    } else {
      this.setPlaying(false, true);
      if (!sameScene) this.say([], 0, ""); // in the same scene, any scores are a lesson's own
    }
    try {
      for (const panel of this.panels) await panel.draw(reel, this.frame, colours);
    } finally {
      this.isDrawing = false;
    }
    await this.paint();
    this.root.dataset.reel = reel.id;
  }

  /** @param {Reel} reel */
  layOut({ columns }) {
    const specs = columns.flatMap((column) => column.panels);
    const layout = JSON.stringify(
      columns.map((column) => ({ ...column, panels: column.panels.map((spec) => spec.name) })),
    );
    if (layout !== this.layout) {
      for (const panel of this.panels) panel.remove();
      this.stage.replaceChildren();
      /** @type {PanelHooks} */
      const hooks = {
        onScrub: (value) => this.jumpTo(value),
        onClick: (...click) => this.hooks.onClick?.(...click),
        describe: (spec) => this.describe(spec),
        onZoom: (panel) => this.zoomAlike(panel),
        onMoved: () => this.isDrawing || this.painting || this.hooks.onPaint?.(),
      };
      const before = this.panels;
      this.layout = layout;
      const widths = columns.filter((each) => !each.on_top).map(({ grow }) => `${grow}fr`);
      this.stage.style.setProperty("--widths", widths.join(" "));
      this.panels = columns.flatMap(({ panels, across, key, on_top, grow }) => {
        const column = element("div", on_top ? "lm-column lm-top" : "lm-column", this.stage);
        column.style.setProperty("--width", `${grow}`);
        const parent = across ? element("div", "lm-tiles", column) : column;
        parent.style.setProperty("--across", `${across}`);
        const legend = element("p", "lm-key", column);
        for (const [mark, words] of Object.entries(key)) {
          if (words) element("span", mark && `lm-key-${mark}`, legend).textContent = words;
        }
        return panels.map((spec) => {
          const { reel, zoom } = before.find((old) => old.spec.name === spec.name) ?? {};
          return Object.assign(new Panel(this.Plotly, spec, parent, hooks), { reel, zoom });
        });
      });
      // Beside a map, the scores stand over the charts, so that the map can start at the top.
      if (columns.length === 2 && !columns[0].on_top)
        this.stage.lastElementChild?.prepend(this.scores);
      else this.stage.before(this.scores);
    }
    for (const [index, panel] of this.panels.entries()) panel.prepare(specs[index]);
  }

  /**
   * What a saved figure must say, that the page says around it.
   * @param {PanelSpec} spec
   */
  describe(spec) {
    const column = this.reel?.columns.find(({ panels }) => panels.includes(spec));
    const followsFrame = Object.keys(spec.swaps).length > 0 || spec.unfolds.length > 0;
    return {
      subject: this.hooks.subject ?? document.title,
      counter: (followsFrame && this.reel?.frames?.counters[this.frame]) || "",
      remark: column?.key[""] ?? "",
    };
  }

  /** @param {string} name */
  panel(name) {
    return this.panels.find((panel) => panel.spec.name === name);
  }

  /** The maps, of which there is one for each learner if they stand side by side. */
  get maps() {
    return this.panels.filter(({ spec }) => /^map( \d+)?$/.test(spec.name));
  }

  /**
   * Keep maps that stand side by side at one view.
   * @param {Panel} zoomed
   */
  zoomAlike(zoomed) {
    const { maps } = this;
    for (const map of maps.includes(zoomed) ? maps : []) if (map !== zoomed) map.zoomLike(zoomed);
  }

  /** @param {Frames} frames */
  showWords(frames) {
    this.bar.show(frames, this.frame);
    this.say(frames.scores, this.frame, frames.captions[this.frame] ?? "");
    this.caption.hidden = !frames.captions.length;
  }

  /**
   * Show these scores as they are in one frame, each in its place, and a caption.
   * @param {Score[]} scores
   * @param {number} frame
   * @param {string} caption
   */
  say(scores, frame, caption) {
    const of = (/** @type {string} */ name) => scores.filter((each) => each.panel === name);
    showScores(this.scores, of(""), frame);
    for (const panel of this.panels) showScores(panel.scores, of(panel.spec.name), frame);
    setText(this.caption, caption);
  }

  /** One frame is drawn at a time, and those that come due meanwhile are skipped. */
  async paint() {
    const { frame, value } = this;
    const frames = this.reel?.frames;
    if (!frames || this.painting || this.isDrawing || this.painted === frame) return;
    this.painted = frame;
    this.showWords(frames);
    this.hooks.onPaint?.();
    this.painting = Promise.all(this.panels.map((panel) => panel.show(frame)));
    await this.painting.finally(() => {
      this.painting = undefined;
    });
    this.root.dataset.value = `${value}`;
    if (!this.playing) requestAnimationFrame(() => this.paint()); // it may have moved on
  }

  /**
   * Stop at a frame. However many moves come in while one is drawn, only the last follows it.
   * @param {number} frame
   */
  jump(frame) {
    this.frame = clamp(frame, 0, this.last);
    this.setPlaying(false);
    this.paint();
  }

  /** @param {number} value */
  jumpTo(value) {
    if (this.reel?.frames) this.jump(frameOf(this.reel.frames, value));
  }

  /**
   * @param {boolean} playing
   * @param {boolean} quietly if true, stopping does not call `onRest`
   */
  setPlaying(playing, quietly = false) {
    cancelAnimationFrame(this.ticking);
    clearTimeout(this.resting);
    this.resting = 0;
    if (playing !== this.playing) {
      this.playing = playing;
      this.bar.showPlaying(playing);
      this.onToggle?.();
    }
    this.loops &&= playing;
    this.caption.setAttribute("aria-live", playing ? "off" : "polite");
    if (!playing) {
      if (quietly) return;
      this.resting = setTimeout(() => {
        this.resting = 0;
        this.hooks.onRest?.(this.value);
      }, 250);
      return;
    }
    if (this.frame === this.last) this.frame = 0;
    let [before, owed] = [performance.now(), 0];
    const tick = (/** @type {number} */ now) => {
      owed += (Math.min(Math.max(now - before, 0), 250) * this.bar.speed) / 1000;
      before = now;
      const next = this.pace?.(Math.floor(owed)) ?? this.frame + Math.floor(owed);
      this.frame = this.loops ? next % (this.last + 1) : Math.min(next, this.last);
      owed %= 1;
      this.paint();
      if (this.frame === this.last && !this.loops) this.setPlaying(false);
      else this.ticking = requestAnimationFrame(tick);
    };
    this.ticking = requestAnimationFrame(tick);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (!this.reel?.frames || event.defaultPrevented) return;
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const { key } = event;
    const target = /** @type {Element} */ (event.target);
    if (target !== this.bar.slider && target.closest?.(OTHER_CONTROLS)) return;
    if (key === " " && target.closest?.("button, summary")) return;
    const stride = event.shiftKey ? 10 : 1;
    /** @type {Record<string, number>} */
    const to = { ArrowLeft: this.frame - stride, ArrowRight: this.frame + stride };
    if (this.root.contains(target)) Object.assign(to, { Home: 0, End: this.last });
    if (key === " ") this.setPlaying(!this.playing);
    else if (key in to) this.jump(to[key]);
    else return;
    event.preventDefault();
  }

  remove() {
    this.setPlaying(false, true);
    this.listening.abort();
    this.loading.then(() => {
      for (const panel of this.panels) panel.remove();
    });
  }
}
