// One Plotly figure, whose data changes with the frame, or as a lesson's script fills it in.

import { Cursor } from "./cursor.js";
import { element, follow } from "./dom.js";
import { Heat, isHeat } from "./heat.js";
import { dataAt } from "./reel.js";
import { saveFigure } from "./saving.js";
import { assign, redrawTraces } from "./traces.js";

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  typesetMath: false,
  doubleClick: false,
};
/** The length of the toolbar, in pixels. */
const TOOLBAR = 130;

export class Panel {
  /** @type {Reel | undefined} The reel that is drawn. */
  reel;
  frame = -1;
  drawn = "";
  /** @type {object | undefined} */
  zoom;
  /** @type {number[][] | undefined} The ranges of the axes that a steady panel keeps. */
  view;
  /** @type {Changes} All that `fill` has put in, and the part of that which is not drawn yet. */
  filled = new Map();
  /** @type {Changes} */
  undrawn = new Map();
  /** @type {Promise<void> | undefined} */
  filling;

  /**
   * @param {PlotlyApi} Plotly
   * @param {PanelSpec} spec
   * @param {HTMLElement} parent
   * @param {PanelHooks} hooks
   */
  constructor(Plotly, spec, parent, hooks) {
    this.Plotly = Plotly;
    this.spec = spec;
    this.hooks = hooks;
    const reset = { name: "Reset axes", icon: Plotly.Icons.home, click: () => this.reset() };
    const savers = [
      { name: "Save as PNG", icon: Plotly.Icons.camera, click: () => saveFigure(this, "png") },
      { name: "Save as SVG", icon: Plotly.Icons.disk, click: () => saveFigure(this, "svg") },
    ];
    this.config = { ...CONFIG, modeBarButtons: [["zoom2d", "pan2d", reset, ...savers]] };
    this.node = element("figure", "lm-panel", parent, { "data-name": spec.name });
    const caption = element("figcaption", "", this.node);
    this.title = element("span", "lm-title", caption);
    this.scores = element("span", "lm-scores", caption);
    this.box = element("div", "lm-sheet", element("div", "lm-frame", this.node));
    this.plot = /** @type {Plot} */ (
      /** @type {HTMLElement} */ (element("div", "lm-plot", this.box))
    );
    this.heat = new Heat(this);
    this.cursor = new Cursor(this);
    this.plot.addEventListener("pointerdown", (down) => this.press(down), true);
    this.box.addEventListener("pointermove", (move) =>
      this.heat.point(move.buttons ? undefined : move),
    );
    this.box.addEventListener("pointerleave", ({ pointerType }) => {
      if (pointerType !== "touch") this.hover(); // a finger leaves at the end of every tap
    });
    this.resizing = new ResizeObserver(() => this.resize());
  }

  /**
   * Take the title and the room of a figure that is about to be drawn.
   * @param {PanelSpec} spec
   */
  prepare(spec) {
    this.spec = spec;
    this.title.textContent = spec.title;
    this.node.style.setProperty("--grow", `${spec.grow}`);
    this.node.classList.toggle("lm-clickable", spec.clickable);
    this.node.classList.toggle("lm-timeline", spec.timeline);
    this.node.classList.toggle("lm-owned", Boolean(spec.colour));
    this.node.style.setProperty("--colour", spec.colour);
    this.node.classList.toggle("lm-wide", spec.least[0] > 0);
    this.node.style.setProperty("--least-width", `${spec.least[0]}px`);
    this.node.style.setProperty("--least-height", `${spec.least[1]}px`);
    this.cursor.prepare();
  }

  /**
   * @param {Reel} reel
   * @param {number} frame
   * @param {Record<string, string>} colours the real colour for each stand-in
   */
  async draw(reel, frame, colours) {
    const sameScene = reel.scene === this.reel?.scene;
    const zoom = sameScene ? this.zoom : undefined;
    let text = this.spec.figure;
    for (const [token, colour] of Object.entries(colours)) text = text.replaceAll(token, colour);
    await this.filling;
    Object.assign(this, { reel, frame, zoom });
    if (sameScene && text === this.drawn && !this.changesAt(frame).size) return this.moved();
    this.drawn = text;
    if (!sameScene) {
      this.filled.clear();
      this.view = undefined;
      this.Plotly.purge(this.plot);
    }
    await this.render();
  }

  /** Plot the figure at its frame and zoom, in place if there is one already. */
  async render() {
    const { plot, Plotly, config, zoom } = this;
    const { data, layout } = JSON.parse(this.drawn);
    const changes = new Map([...this.changesAt(this.frame), ...this.filled]);
    for (const trace of data) assign(trace, changes.get(trace.uid) ?? {});
    this.heat.prepare(data, layout);
    layout.font = { ...layout.font, family: getComputedStyle(this.node).fontFamily };
    layout.dragmode = false;
    if (plot.clientHeight < TOOLBAR) layout.modebar.orientation = "h";
    if (this.spec.steady) {
      this.view ??= [layout.xaxis.range, layout.yaxis.range];
      [layout.xaxis.range, layout.yaxis.range] = structuredClone(this.view);
    }
    this.removeEmptyLabels();
    this.dropTooltip();
    const isNew = !plot._fullLayout;
    if (isNew) {
      await Plotly.newPlot(plot, data, structuredClone(layout), config);
      plot.on("plotly_afterplot", () => this.moved());
      plot.on("plotly_relayouting", () => this.heat.paint());
      plot.on("plotly_relayout", (change) => this.noteZoom(change));
    }
    // A new plot widens equal axes at each try for its margins, and never narrows them again.
    if (!isNew || layout.yaxis?.scaleanchor) await Plotly.react(plot, data, layout, config);
    if (zoom) await Plotly.relayout(plot, zoom);
    this.resizing.observe(plot);
    this.moved();
  }

  /** Plotly's own reset would go back to the axes of the first figure that was drawn here. */
  reset() {
    this.zoom = undefined;
    this.view = undefined;
    this.hooks.onZoom(this);
    return this.render();
  }

  /**
   * Remember the zoom, and turn dragging off again: the toolbar's button allows one drag.
   * @param {object} change
   */
  noteZoom(change) {
    const { xaxis, yaxis, dragmode } = this.plot._fullLayout;
    if (!/[xy]axis\./.test(Object.keys(change).join())) return;
    this.zoom = { "xaxis.range": [...xaxis.range], "yaxis.range": [...yaxis.range] };
    if (dragmode) this.Plotly.relayout(this.plot, { dragmode: false });
    if (dragmode) this.hooks.onZoom(this);
  }

  /**
   * Show the same part of the map as another panel does.
   * @param {Panel} other
   */
  zoomLike({ zoom }) {
    this.zoom = structuredClone(zoom);
    this.view = zoom && this.view;
    return this.render();
  }

  async resize() {
    const { plot } = this;
    const drawn = plot._fullLayout;
    if (!drawn || !plot.clientWidth) return;
    if (Math.abs(drawn.width - plot.clientWidth) + Math.abs(drawn.height - plot.clientHeight) > 2) {
      await this.Plotly.relayout(plot, { autosize: true });
      // Plotly would fit equal axes into their old room, not the new.
      if (plot._fullLayout && plot.layout.yaxis.scaleanchor) await this.render();
    }
  }

  /** Plotly would reuse the holder of a label that was empty, and never put words in it. */
  removeEmptyLabels() {
    for (const holder of this.plot.querySelectorAll(".textpoint:empty")) holder.remove();
  }

  /**
   * The data that belongs to a frame: what is swapped in, and the curves that unfold, up to there.
   * @param {number} frame
   */
  changesAt(frame) {
    const changes = new Map(
      Object.entries(dataAt(this.spec.swaps, this.reel?.series ?? [], frame)),
    );
    const now = this.reel?.frames?.values[frame] ?? 0;
    for (const { uid, x, y } of this.spec.unfolds) {
      const count = x.filter((value) => value <= now).length;
      changes.set(uid, { x: x.slice(0, count), y: y.slice(0, count) });
    }
    for (const uid of this.filled.keys()) changes.delete(uid);
    return changes;
  }

  /** @param {number} frame */
  async show(frame) {
    if (!this.reel || frame === this.frame) return;
    this.frame = frame;
    this.cursor.place();
    await Promise.all([this.redraw(this.changesAt(frame)), this.filling]);
  }

  /**
   * Put data into traces, in place of the reel's. One call is drawn at a time, and those that come
   * meanwhile are merged. A trace that the figure lacks is passed over.
   * @param {Record<string, Attributes>} traces by their Plotly `uid`
   */
  fill(traces) {
    for (const [uid, attributes] of Object.entries(traces)) {
      this.filled.set(uid, attributes);
      this.undrawn.set(uid, attributes);
    }
    const catchUp = async () => {
      while (this.undrawn.size) {
        const changes = this.undrawn;
        this.undrawn = new Map();
        await this.redraw(changes);
      }
    };
    this.filling ??= catchUp().finally(() => {
      this.filling = undefined;
    });
    return this.filling;
  }

  /** Show the reel's own title and data again. */
  async unfill() {
    this.title.textContent = this.spec.title;
    if (!this.filled.size) return;
    this.filled.clear();
    this.undrawn.clear();
    await this.filling;
    if (this.plot._fullLayout) await this.render();
  }

  /** @param {Changes} changes */
  async redraw(changes) {
    const { plot, Plotly } = this;
    if (!changes.size || !plot._fullLayout) return;
    /** @type {[number, Attributes][]} */
    const marks = [];
    for (const [index, trace] of plot.data.entries()) {
      const attributes = changes.get(trace.uid);
      if (attributes && isHeat(trace)) {
        assign(trace, attributes);
        this.heat.paint();
      } else if (attributes) marks.push([index, attributes]);
    }
    this.removeEmptyLabels();
    this.dropTooltip();
    await redrawTraces(Plotly, plot, marks);
    if (this.cursor.marks.length) this.placeCursor();
  }

  moved() {
    this.heat.paint();
    this.placeCursor();
    this.hooks.onMoved();
  }

  placeCursor() {
    this.cursor.place();
    this.cursor.placeLabels();
  }

  /**
   * The place in the figure that a pointer is at.
   * @param {{ clientX: number, clientY: number }} event
   * @returns {Place}
   */
  placeOf({ clientX, clientY }) {
    const { left, top } = this.plot.getBoundingClientRect();
    const { xaxis, yaxis } = this.plot._fullLayout;
    const scale = Number(getComputedStyle(this.box).getPropertyValue("--lm-scale")) || 1;
    const [x, y] = [(clientX - left) / scale, (clientY - top) / scale];
    return [xaxis.p2d(x - xaxis._offset), yaxis.p2d(y - yaxis._offset)];
  }

  /** @param {MouseEvent} [event] where to show a tooltip, or nothing to hide it */
  hover(event) {
    const { Plotly, plot } = this;
    this.heat.point(event);
    if (!event) return this.dropTooltip();
    const [xval, yval] = this.placeOf(event);
    Plotly.Fx.hover(plot, { xval, yval });
  }

  /**
   * Hide Plotly's tooltip until the pointer moves again. Plotly would keep it over marks that have
   * changed, and show it again after each drawing if it missed the pointer's leaving in a click.
   */
  dropTooltip() {
    const { plot } = this;
    if (!plot._fullLayout) return;
    plot._fullLayout._hoversubplot = null;
    if (plot._hoverdata) this.Plotly.Fx.unhover(plot);
  }

  /**
   * Turn a press on the axes into a scrub or a click.
   * Plotly reports clicks on data only, and covers the page while the button is down.
   * @param {PointerEvent} down
   */
  press(down) {
    const isOnAxes = /** @type {Element} */ (down.target).matches(".nsewdrag");
    if (down.button || !isOnAxes || this.plot._fullLayout.dragmode) return;
    const place = this.placeOf(down);
    const isFinger = down.pointerType === "touch";
    let isScrubbing = !isFinger;
    follow(down, this.spec.timeline && !isFinger ? 2 : 8, {
      drag: (event) => {
        // A finger that moves up or down is scrolling the page.
        const [across, along] = [event.clientX - down.clientX, event.clientY - down.clientY];
        isScrubbing ||= Math.abs(across) > 2 * Math.abs(along);
        if (isScrubbing && this.spec.timeline) this.hooks.onScrub(this.placeOf(event)[0]);
      },
      end: (how) => {
        if (isFinger) this.heat.point(how === "click" ? down : undefined);
        if (how === "click" && this.spec.timeline) this.hooks.onScrub(place[0]);
        if (how !== "click" || !this.spec.clickable) return;
        const [x, y] = this.placeOf({ clientX: down.clientX + 1, clientY: down.clientY - 1 });
        this.hooks.onClick(place, down.shiftKey, [x - place[0], y - place[1]]);
      },
    });
  }

  remove() {
    this.resizing.disconnect();
    this.undrawn.clear();
    this.Plotly.purge(this.plot);
  }
}
