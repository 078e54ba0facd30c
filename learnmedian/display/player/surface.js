// Shapes over a figure, some of which are grips that a pointer, a finger or the keys can move.

import { clamp, follow, setText } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";
const LAYERS = 6;
/** @type {Record<string, Place>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** Milliseconds without a key, after which a run of arrow keys counts as one drag. */
const KEYS_REST = 400;

export class Surface {
  /** @type {Map<string, { node: SVGElement, grip?: Grip }>} */
  drawn = new Map();
  /** @type {Grip | undefined} The grip that the keys have moved, and not yet dropped. */
  nudged;
  resting = 0;

  /**
   * @param {import("./panel.js").Panel} panel
   * @param {boolean} isCopy whether another surface has the same grips, which Tab goes to instead
   */
  constructor(panel, isCopy) {
    this.panel = panel;
    this.isCopy = isCopy;
    this.root = panel.box.appendChild(document.createElementNS(SVG, "svg"));
    this.root.classList.add("lm-surface");
    this.root.tabIndex = -1;
    if (isCopy) this.root.ariaHidden = "true";
    this.layers = Array.from({ length: LAYERS }, () =>
      this.root.appendChild(document.createElementNS(SVG, "g")),
    );
    // Safari ignores touch-action inside an SVG, and would scroll.
    this.root.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  }

  /**
   * @param {Place} place
   * @returns {Place}
   */
  pixel([x, y]) {
    const { xaxis, yaxis } = this.panel.plot._fullLayout;
    return [xaxis.d2p(x), yaxis.d2p(y)];
  }

  /** The width and height of the axes, in pixels. */
  get size() {
    const { xaxis, yaxis } = this.panel.plot._fullLayout;
    return { width: xaxis._length, height: yaxis._length };
  }

  /**
   * The nearest place that is in view.
   * @param {Place} place
   * @returns {Place}
   */
  inView([x, y]) {
    const { xaxis, yaxis } = this.panel.plot._fullLayout;
    const within = (/** @type {number} */ value, /** @type {number[]} */ range) =>
      clamp(value, Math.min(...range), Math.max(...range));
    return [within(x, xaxis.range), within(y, yaxis.range)];
  }

  /**
   * Show just these shapes. One that keeps its key keeps its element, and so the focus.
   * @param {Shape[]} shapes
   */
  draw(shapes) {
    const { xaxis, yaxis } = this.panel.plot._fullLayout;
    Object.assign(this.root.style, {
      left: `${xaxis._offset}px`,
      top: `${yaxis._offset}px`,
      width: `${xaxis._length}px`,
      height: `${yaxis._length}px`,
    });
    const keys = new Set(shapes.map((shape) => shape.key));
    for (const [key, { node }] of this.drawn) {
      if (keys.has(key)) continue;
      this.drawn.delete(key);
      node.remove();
    }
    for (const { key, tag, layer = 0, attributes, text, tip, grip } of shapes) {
      const node = this.drawn.get(key)?.node ?? this.create(key, tag, Boolean(grip));
      if (node.parentNode !== this.layers[layer]) this.put(node, layer);
      this.drawn.set(key, { node, grip });
      const isNamed = grip && !this.isCopy;
      const wanted = isNamed ? { ...attributes, "aria-label": grip.label } : attributes;
      for (const [name, value] of Object.entries(wanted)) {
        // Setting one to the value that it has would repaint the shape.
        if (node.getAttribute(name) !== `${value}`) node.setAttribute(name, `${value}`);
      }
      if (text !== undefined) setText(node, text);
      if (tip) {
        const title = node.firstChild ?? node.appendChild(document.createElementNS(SVG, "title"));
        setText(title, tip);
      }
    }
  }

  /**
   * Move an element to another layer. That fires `blur`, so restore its focus, and keep the `blur`
   * handler from ending a drag by the arrow keys.
   * @param {SVGElement} node
   * @param {number} layer
   */
  put(node, layer) {
    const [{ nudged }, isFocused] = [this, document.activeElement === node];
    this.nudged = undefined;
    this.layers[layer].append(node);
    if (isFocused) node.focus({ preventScroll: true });
    this.nudged = nudged;
  }

  /**
   * @param {string} key
   * @param {string} tag
   * @param {boolean} isGrip
   */
  create(key, tag, isGrip) {
    const node = document.createElementNS(SVG, tag);
    node.setAttribute(isGrip ? "role" : "aria-hidden", isGrip ? "button" : "true");
    if (!isGrip) return node;
    node.tabIndex = this.isCopy ? -1 : 0;
    node.addEventListener("pointerdown", (down) => this.grab(key, down));
    // A grip covers the marks under it, whose tooltips should still show.
    node.addEventListener("pointermove", (move) =>
      this.panel.hover(move.buttons ? undefined : move),
    );
    node.addEventListener("pointerleave", () => this.panel.hover());
    node.addEventListener("keydown", (event) => this.onKey(key, event));
    node.addEventListener("blur", () => this.settle());
    return node;
  }

  /** @param {string} key */
  focus(key) {
    this.drawn.get(key)?.node.focus({ preventScroll: true });
  }

  /**
   * @param {string} key
   * @param {PointerEvent} down
   */
  grab(key, down) {
    if (down.button) return;
    this.settle();
    const grip = this.drawn.get(key)?.grip;
    if (!grip) return;
    down.preventDefault(); // or the drag would select the page's text
    this.focus(key);
    // What is dragged keeps its distance from the pointer, so that it does not jump.
    const [fromX, fromY] = grip.isRim ? grip.at : this.panel.placeOf(down);
    follow(down, down.pointerType === "touch" ? 6 : 3, {
      drag: (event) => {
        const [x, y] = this.panel.placeOf(event);
        /** @type {Place} */
        const to = [x + grip.at[0] - fromX, y + grip.at[1] - fromY];
        grip.move(grip.isFree ? to : this.inView(to));
      },
      end: (how) => {
        if (how === "click") grip.click?.();
        grip.drop?.(how === "drag");
      },
    });
  }

  /**
   * @param {string} key
   * @param {KeyboardEvent} event
   */
  onKey(key, event) {
    const grip = this.drawn.get(key)?.grip;
    if (!grip || event.altKey || event.ctrlKey || event.metaKey) return;
    const arrow = ARROWS[event.key];
    if (arrow && grip.nudge) {
      const stride = event.shiftKey ? 10 : 1;
      grip.nudge([arrow[0] * stride, arrow[1] * stride]);
      this.nudged = grip;
      clearTimeout(this.resting);
      this.resting = setTimeout(() => this.settle(), KEYS_REST);
    } else if (event.key === "Enter") {
      this.settle();
      grip.click?.();
    } else if (["Delete", "Backspace"].includes(event.key) && grip.remove) {
      this.settle();
      grip.remove();
      this.root.focus({ preventScroll: true }); // so that Tab goes on from here
    } else return;
    event.preventDefault();
  }

  /** Drop what the keys were moving. */
  settle() {
    const grip = this.nudged;
    this.nudged = undefined;
    grip?.drop?.(true);
  }

  remove() {
    clearTimeout(this.resting);
    this.root.remove();
  }
}

/** @type {WeakMap<import("./panel.js").Panel, Surface>} */
const surfaces = new WeakMap();

/**
 * The surfaces on a player's panel of this name, or for "map" on each of its maps.
 * A panel that has not been drawn yet has none.
 * @param {import("./player.js").Player} player
 * @param {string} name
 */
export function surfacesOn(player, name) {
  const panels = name === "map" ? player.maps : [player.panel(name)];
  return panels.flatMap((panel, index) => {
    if (!panel?.plot._fullLayout) return [];
    const known = surfaces.get(panel);
    const surface = known?.root.parentNode ? known : new Surface(panel, index > 0);
    surfaces.set(panel, surface);
    return [surface];
  });
}

/**
 * The attributes of a circle.
 * @param {Place} pixel
 * @param {number} r
 * @param {string} kind its classes
 */
export function circle([cx, cy], r, kind) {
  return { cx, cy, r, class: kind };
}

/**
 * The `d` of a line through pixels.
 * @param {Place[]} pixels
 */
export function through(pixels) {
  return pixels.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
}
