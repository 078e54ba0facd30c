// One Plotly figure, whose data changes with the frame.

import { clamp, element, follow } from "./dom.js";

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  typesetMath: false,
  doubleClick: false,
};
const AT_ONCE = {
  mode: "immediate",
  transition: { duration: 0 },
  frame: { duration: 0, redraw: false },
};

export class Panel {
  /** @type {Reel | undefined} The reel that is drawn. */
  reel;
  frame = -1;
  drawn = "";
  /** @type {object | undefined} */
  zoom;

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
    this.config = { ...CONFIG, modeBarButtons: [["zoom2d", "pan2d", reset, "toImage"]] };
    this.node = element("figure", "lm-panel", parent, { "data-name": spec.name });
    this.title = element("figcaption", "", this.node);
    this.box = element("div", "lm-frame", this.node);
    this.plot = /** @type {Plot} */ (
      /** @type {HTMLElement} */ (element("div", "lm-plot", this.box))
    );
    this.cursor = element("div", "lm-cursor", this.box);
    this.plot.addEventListener("pointerdown", (down) => this.press(down), true);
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
    const isDrawn = sameScene && text === this.drawn && !this.spec.swaps.length;
    Object.assign(this, { reel, frame, zoom, drawn: text });
    if (isDrawn) return this.moved();
    if (!sameScene) this.Plotly.purge(this.plot);
    await this.render();
  }

  /** Plot the figure at its frame and zoom, in place if there is one already. */
  async render() {
    const { plot, Plotly, config, zoom } = this;
    const { data, layout } = JSON.parse(this.drawn);
    for (const { trace, attribute, series } of this.spec.swaps) {
      const [outer, inner] = attribute.split(".");
      const holder = inner ? data[trace][outer] : data[trace];
      holder[inner ?? outer] = this.reel?.series[series](this.frame);
    }
    layout.font = { ...layout.font, family: getComputedStyle(this.node).fontFamily };
    layout.dragmode = false;
    // Plotly would reuse the holder of a label that was empty, and never put words in it.
    for (const holder of plot.querySelectorAll(".textpoint:empty")) holder.remove();
    const isNew = !plot._fullLayout;
    if (isNew) {
      await Plotly.newPlot(plot, data, structuredClone(layout), config);
      plot.on("plotly_afterplot", () => this.moved());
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
    return this.render();
  }

  /**
   * A drag zooms or pans only right after the toolbar's button for it.
   * @param {object} change
   */
  noteZoom(change) {
    const { xaxis, yaxis, dragmode } = this.plot._fullLayout;
    if (!/[xy]axis\./.test(Object.keys(change).join())) return;
    this.zoom = { "xaxis.range": [...xaxis.range], "yaxis.range": [...yaxis.range] };
    if (dragmode) this.Plotly.relayout(this.plot, { dragmode: false });
  }

  resize() {
    const { plot } = this;
    const drawn = plot._fullLayout;
    if (!drawn || !plot.clientWidth) return;
    if (Math.abs(drawn.width - plot.clientWidth) + Math.abs(drawn.height - plot.clientHeight) > 2) {
      this.Plotly.relayout(plot, { autosize: true });
    }
  }

  /** @param {number} frame */
  async show(frame) {
    const { plot, spec, Plotly, reel } = this;
    if (!reel || frame === this.frame) return;
    this.frame = frame;
    this.placeCursor();
    if (!spec.swaps.length) return;
    const traces = [...new Set(spec.swaps.map((swap) => swap.trace))];
    /** @type {Record<string, number[]>[]} */
    const data = traces.map(() => ({}));
    /** @type {Record<string, (number[] | undefined)[]>} */
    const update = {};
    for (const { trace, attribute, series } of spec.swaps) {
      const [slot, values] = [traces.indexOf(trace), reel.series[series](frame)];
      data[slot][attribute] = values;
      update[attribute] ??= traces.map(() => undefined);
      update[attribute][slot] = values;
    }
    // An animation of no duration redraws only the traces that change, in half the time of a
    // restyle. But it suits only scatter traces.
    const canAnimate = plot.data.every((trace) => trace.type === "scatter");
    if (!canAnimate) return Plotly.restyle(plot, update, traces);
    // An interrupted animation is rejected without a reason, or never ends at all.
    const drawing = Plotly.animate(plot, { data, traces }, AT_ONCE).catch((error) => {
      if (error) throw error;
    });
    await Promise.race([drawing, new Promise((resolve) => setTimeout(resolve, 250))]);
  }

  moved() {
    this.placeCursor();
    this.hooks.onMoved();
  }

  placeCursor() {
    const frames = this.reel?.frames;
    this.cursor.hidden = !frames || !this.spec.timeline;
    if (!frames || this.cursor.hidden || !this.plot._fullLayout) return;
    const { xaxis, yaxis } = this.plot._fullLayout;
    const x = clamp(xaxis.d2p(frames.values[this.frame]), 0, xaxis._length);
    Object.assign(this.cursor.style, {
      left: `${xaxis._offset + x}px`,
      width: `${frames.name === "Round" ? xaxis._length - x : 0}px`,
      top: `${yaxis._offset}px`,
      height: `${yaxis._length}px`,
    });
  }

  /**
   * The place in the figure that a pointer is at.
   * @param {MouseEvent} event
   * @returns {Place}
   */
  placeOf({ clientX, clientY }) {
    const { left, top } = this.plot.getBoundingClientRect();
    const { xaxis, yaxis } = this.plot._fullLayout;
    return [xaxis.p2d(clientX - left - xaxis._offset), yaxis.p2d(clientY - top - yaxis._offset)];
  }

  /**
   * Plotly reports clicks on data only, and covers the page while the button is down.
   * @param {PointerEvent} down
   */
  press(down) {
    const isOnAxes = /** @type {Element} */ (down.target).matches(".nsewdrag");
    if (down.button || !isOnAxes || this.plot._fullLayout.dragmode) return;
    const place = this.placeOf(down);
    follow(down, this.spec.timeline ? 2 : 8, {
      drag: (event) => this.spec.timeline && this.hooks.onScrub(this.placeOf(event)[0]),
      end: (how) => {
        if (how === "click" && this.spec.timeline) this.hooks.onScrub(place[0]);
        if (how === "click" && this.spec.clickable) this.hooks.onClick(place, down.shiftKey);
      },
    });
  }

  remove() {
    this.resizing.disconnect();
    this.Plotly.purge(this.plot);
  }
}
