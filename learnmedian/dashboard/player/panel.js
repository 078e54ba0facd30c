// One Plotly figure, whose data changes with the frame.

import { element } from "./dom.js";

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  typesetMath: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
  doubleClick: "reset",
};
const AT_ONCE = {
  mode: "immediate",
  transition: { duration: 0 },
  frame: { duration: 0, redraw: false },
};

export class Panel {
  /**
   * @param {PlotlyApi} Plotly
   * @param {Reel} reel
   * @param {PanelSpec} spec
   * @param {HTMLElement} parent
   * @param {(place: number[]) => void} onClick
   */
  constructor(Plotly, reel, spec, parent, onClick) {
    this.Plotly = Plotly;
    this.reel = reel;
    this.onClick = onClick;
    this.frame = -1; // none shown yet
    /** @type {object | undefined} */
    this.zoom = undefined;
    this.spec = spec;
    this.node = element("figure", "lm-panel", parent, { "data-name": spec.name });
    this.node.style.setProperty("--grow", `${spec.grow}`);
    element("figcaption", "", this.node).textContent = spec.title;
    const frame = element("div", "lm-frame", this.node);
    const kind = spec.clickable ? "lm-plot lm-clickable" : "lm-plot";
    this.plot = /** @type {Plot} */ (/** @type {HTMLElement} */ (element("div", kind, frame)));
    this.cursor = spec.timeline && reel.frames ? element("div", "lm-cursor", frame) : null;
    this.plot.addEventListener("pointerdown", (down) => this.watchClick(down), true);
    this.resizing = new ResizeObserver(() => this.resize());
  }

  /**
   * @param {Record<string, string>} colours the real colour for each stand-in
   * @param {object | undefined} zoom
   */
  async draw(colours, zoom) {
    let text = this.spec.figure;
    for (const [token, colour] of Object.entries(colours)) text = text.replaceAll(token, colour);
    const { data, layout } = JSON.parse(text);
    layout.font = { ...layout.font, family: getComputedStyle(this.node).fontFamily };
    await this.Plotly.newPlot(this.plot, data, layout, CONFIG);
    this.plot.on("plotly_afterplot", () => this.placeCursor());
    this.plot.on("plotly_relayout", (change) => this.noteZoom(change));
    if (zoom) await this.Plotly.relayout(this.plot, zoom);
    this.resizing.observe(this.plot);
  }

  /** @param {object} change */
  noteZoom(change) {
    const { xaxis, yaxis } = this.plot._fullLayout;
    if (Object.keys(change).some((key) => /^[xy]axis\./.test(key))) {
      this.zoom = { "xaxis.range": [...xaxis.range], "yaxis.range": [...yaxis.range] };
    }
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
    const isFirst = this.frame < 0;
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
    // restyle. But it suits only scatter traces, and draws no legend.
    const canAnimate = !isFirst && plot.data.every((trace) => trace.type === "scatter");
    if (!canAnimate) return Plotly.restyle(plot, update, traces);
    // An interrupted animation is rejected without a reason, or never ends at all.
    const drawing = Plotly.animate(plot, { data, traces }, AT_ONCE).catch((error) => {
      if (error) throw error;
    });
    await Promise.race([drawing, new Promise((resolve) => setTimeout(resolve, 250))]);
  }

  placeCursor() {
    const value = this.reel.frames?.values[this.frame];
    if (!this.cursor || value === undefined || !this.plot._fullLayout) return;
    const { xaxis, yaxis } = this.plot._fullLayout;
    const x = Math.min(Math.max(xaxis.d2p(value), 0), xaxis._length);
    Object.assign(this.cursor.style, {
      left: `${xaxis._offset + x}px`,
      width: `${xaxis._length - x}px`,
      top: `${yaxis._offset}px`,
      height: `${yaxis._length}px`,
    });
  }

  /**
   * Plotly reports clicks on data only, and covers the page while the button is down.
   * @param {PointerEvent} down
   */
  watchClick(down) {
    if (down.button || !(/** @type {Element} */ (down.target).matches(".nsewdrag"))) return;
    const finish = (/** @type {PointerEvent} */ up) => {
      if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
      const box = this.plot.getBoundingClientRect();
      const { xaxis, yaxis } = this.plot._fullLayout;
      const x = xaxis.p2d(up.clientX - box.left - xaxis._offset);
      const y = yaxis.p2d(up.clientY - box.top - yaxis._offset);
      this.onClick([x, y]);
    };
    window.addEventListener("pointerup", finish, { once: true, capture: true });
  }

  remove() {
    this.resizing.disconnect();
    this.Plotly.purge(this.plot);
  }
}
