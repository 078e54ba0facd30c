// Mass as heat. Python sends the masses, and this blurs them into a small image, which is one of
// the figure's own `layout.images`. Swapping that image is far quicker than restyling a heatmap.

import { element, setText } from "./dom.js";

/**
 * The image has `CELLS` pixels for each standard deviation of the blur, and the blur is cut off at
 * `REACH` standard deviations.
 */
const [CELLS, REACH] = [3, 3.4];
/** The radius of the circle in which pointing adds up the mass, in standard deviations. */
const PROBE = 2;
const SHADES = 256;
const BLANK = "data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==";
const XLINK = "http://www.w3.org/1999/xlink";

export class Heat {
  canvas = document.createElement("canvas");
  /** @type {Uint32Array} The colour of each shade of the scale, as a pixel of the canvas. */
  shades = new Uint32Array(SHADES);
  /** @type {MouseEvent | undefined} Where the pointer rests on the map. */
  pointer;

  /** @param {import("./panel.js").Panel} panel */
  constructor(panel) {
    this.panel = panel;
    // Keep the canvas on the CPU, because each image is read back as soon as it is drawn.
    this.pen = /** @type {CanvasRenderingContext2D} */ (
      this.canvas.getContext("2d", { willReadFrequently: true })
    );
    this.probe = element("div", "lm-probe", panel.box, { hidden: "" });
    this.reading = element("span", "", this.probe);
  }

  /** The trace that `heat` in layers.py made, unless the figure has none. */
  get trace() {
    return /** @type {HeatTrace | undefined} */ (this.panel.plot.data?.find(isHeat));
  }

  /** The standard deviation of the blur in pixels. It stays the same on screen under a zoom. */
  get blur() {
    const { xaxis, yaxis } = this.panel.plot._fullLayout;
    const [width, height] = [xaxis._length, yaxis._length];
    const side = Math.min(Math.sqrt(width * height), 1.15 * Math.min(width, height));
    return (this.trace?.meta.blur ?? 0) * side;
  }

  /**
   * Give a figure that is about to be plotted the image for its heat, if it has any.
   * @param {Trace[]} data
   * @param {Plot["layout"]} layout
   */
  prepare(data, layout) {
    const trace = /** @type {HeatTrace | undefined} */ (data.find(isHeat));
    if (!trace) return;
    const box = { xref: "x domain", yref: "y domain", x: 0, y: 1, sizex: 1, sizey: 1 };
    const source = this.panel.plot.layout?.images?.[0]?.source ?? BLANK; // so that it does not blink
    layout.images = [{ ...box, sizing: "stretch", layer: "below", source }];
    const { canvas, pen } = this;
    Object.assign(canvas, { width: SHADES, height: 1 });
    const scale = pen.createLinearGradient(0.5, 0, SHADES - 0.5, 0);
    for (const [at, colour] of trace.marker.colorscale) scale.addColorStop(at, colour);
    pen.fillStyle = scale;
    pen.fillRect(0, 0, SHADES, 1);
    this.shades = new Uint32Array(pen.getImageData(0, 0, SHADES, 1).data.buffer);
  }

  /**
   * Call `visit` with each mass, and its place in pixels from the top left corner of the axes.
   * @param {(mass: number, x: number, y: number) => void} visit
   */
  eachMass(visit) {
    const { trace } = this;
    if (!trace || trace.visible === "legendonly") return;
    const { xaxis, yaxis } = this.panel.plot._fullLayout;
    const { x = [], y = [], rows, mass = [] } = trace.meta;
    for (let i = 0; i < mass.length; i++) {
      const row = rows ? rows[i] : i;
      visit(mass[i], xaxis.l2p(x[row]), yaxis.l2p(y[row]));
    }
  }

  /** Paint the trace's masses, as the axes now show them. */
  paint() {
    const { plot } = this.panel;
    const node = plot.querySelector(".imagelayer image");
    this.point(this.pointer);
    if (!node || !this.trace || !(this.blur > 0)) return;
    const { xaxis, yaxis } = plot._fullLayout;
    const [width, height] = [xaxis, yaxis].map((axis) =>
      Math.ceil((axis._length * CELLS) / this.blur),
    );
    const [across, down] = [new Float32Array(width), new Float32Array(height)];
    const sums = new Float32Array(width * height);
    const { blur } = this;
    this.eachMass((mass, x, y) => {
      const [left, right] = bell(across, x, xaxis._length / width, blur);
      const [top, bottom] = bell(down, y, yaxis._length / height, blur);
      for (let row = top; row < bottom; row++) {
        const peak = mass * down[row];
        for (let i = left; i < right; i++) sums[row * width + i] += peak * across[i];
      }
    });
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < sums.length; i++) {
      pixels[i] = this.shades[Math.round(Math.min(sums[i], 1) * (SHADES - 1))];
    }
    Object.assign(this.canvas, { width, height });
    this.pen.putImageData(image, 0, 0);
    const source = this.canvas.toDataURL();
    plot.layout.images[0].source = plot._fullLayout.images[0].source = source;
    if (node.getAttributeNS(XLINK, "href") !== source) node.setAttributeNS(XLINK, "href", source);
  }

  /**
   * Draw a circle round the pointer, and say how much mass lies in it.
   * @param {MouseEvent} [event] where the pointer is, or nothing if it has left or is dragging
   */
  point(event) {
    const { panel, probe } = this;
    this.pointer = event;
    if (!event || !this.trace || !panel.plot._fullLayout) {
      probe.hidden = true;
      return;
    }
    const { xaxis, yaxis } = panel.plot._fullLayout;
    const [place, radius] = [panel.placeOf(event), PROBE * this.blur];
    const [atX, atY] = [xaxis.l2p(place[0]), yaxis.l2p(place[1])];
    let total = 0;
    this.eachMass((mass, x, y) => {
      if (Math.hypot(x - atX, y - atY) <= radius) total += mass;
    });
    const isInside = atX >= 0 && atX <= xaxis._length && atY >= 0 && atY <= yaxis._length;
    probe.hidden = !isInside || total < 0.005;
    probe.classList.toggle("lm-low", atY < radius + 24);
    setText(this.reading, `mass in this circle: ${total.toFixed(2)}`);
    Object.assign(probe.style, {
      left: `${xaxis._offset + atX - radius}px`,
      top: `${yaxis._offset + atY - radius}px`,
      width: `${2 * radius}px`,
    });
  }
}

/** @param {Trace} trace */
export function isHeat(trace) {
  return Boolean(trace.meta?.blur);
}

/**
 * Write a bell curve of height 1 into a line of cells, and return the range of those that it reaches.
 * @param {Float32Array} cells
 * @param {number} middle in pixels, as are the next two
 * @param {number} cell the width of one
 * @param {number} blur the standard deviation
 */
function bell(cells, middle, cell, blur) {
  const first = Math.max(0, Math.floor((middle - REACH * blur) / cell));
  const end = Math.min(cells.length, Math.ceil((middle + REACH * blur) / cell));
  for (let i = first; i < end; i++) {
    cells[i] = Math.exp(-0.5 * (((i + 0.5) * cell - middle) / blur) ** 2);
  }
  return [first, end];
}
