// What the player lays over a time chart: a line at the current frame, a veil over the frames to
// come, and for each labelled curve a dot on that line and its name at the right.

import { clamp, element } from "./dom.js";

export class Cursor {
  /** @type {{ uid: string, dot: HTMLElement, label: HTMLElement }[]} */
  marks = [];

  /** @param {import("./panel.js").Panel} panel */
  constructor(panel) {
    this.panel = panel;
    this.line = element("div", "lm-cursor", panel.box);
    this.holder = element("div", "lm-labels", panel.box);
  }

  /** Take the labels of the figure that the panel is about to draw. */
  prepare() {
    const { labels, veil } = this.panel.spec;
    this.line.style.setProperty("--veil", `${100 * veil}%`);
    this.holder.replaceChildren();
    this.marks = Object.entries(labels).map(([uid, name]) => {
      const dot = element("i", "", this.holder, { hidden: "" });
      const label = element("span", "", this.holder, { hidden: "" });
      for (const part of name.split(/(?<=\/)/)) label.append(part, document.createElement("wbr"));
      return { uid, dot, label };
    });
  }

  /** Move the line and the dots to the current frame. */
  place() {
    const { reel, frame, spec, plot } = this.panel;
    const frames = reel?.frames;
    this.line.hidden = !frames || !spec.timeline;
    if (!frames || this.line.hidden || !plot._fullLayout) return;
    const { xaxis, yaxis } = plot._fullLayout;
    const now = frames.values[frame];
    const x = clamp(xaxis.d2p(now), 0, xaxis._length);
    Object.assign(this.line.style, {
      left: `${xaxis._offset + x}px`,
      width: `${xaxis._length - x}px`,
      top: `${yaxis._offset}px`,
      height: `${yaxis._length}px`,
    });
    for (const { uid, dot } of this.marks) {
      const curve = this.curve(uid); // one with a `meta` is a line to compare with, and has no dot
      const y = curve && !curve.meta ? yaxis.d2p(heightAt(curve, now)) : Number.NaN;
      dot.hidden = !(y >= 0 && y <= yaxis._length) || xaxis.d2p(now) !== x;
      dot.style.translate = `${xaxis._offset + x}px ${yaxis._offset + y}px`;
    }
  }

  /** Put each name level with the end of its curve, or as near as the other names allow. */
  placeLabels() {
    const layout = this.panel.plot._fullLayout;
    if (!layout) return;
    const { xaxis, yaxis } = layout;
    const left = xaxis._offset + xaxis._length + 6;
    const labels = this.marks.flatMap(({ uid, dot, label }) => {
      const curve = this.curve(uid);
      const end = curve ? yaxis.d2p(curve.y[curve.y.length - 1]) : Number.NaN;
      label.hidden = !Number.isFinite(end);
      if (!curve || label.hidden) return [];
      for (const node of [dot, label]) node.style.setProperty("--colour", curve.line.color);
      Object.assign(label.style, { left: `${left}px`, width: `${layout.width - left}px` });
      return [{ label, end: clamp(end, 0, yaxis._length), top: 0, height: 0 }];
    });
    labels.sort((one, other) => one.end - other.end);
    // Push them down from the top, and then back up from the bottom.
    let edge = -yaxis._offset;
    for (const each of labels) {
      each.height = each.label.offsetHeight;
      each.top = Math.max(each.end - each.height / 2, edge);
      edge = each.top + each.height;
    }
    // They stay above the axis's numbers, if there is room.
    const needed = labels.reduce((total, { height }) => total + height, -yaxis._offset);
    edge = Math.max(yaxis._length + 4, needed);
    for (const { label, top, height } of labels.reverse()) {
      edge = Math.min(top, edge - height);
      label.style.top = `${yaxis._offset + edge}px`;
    }
  }

  /** @param {string} uid */
  curve(uid) {
    const trace = this.panel.plot._fullData.find((each) => each.uid === uid);
    return trace?.visible === true && trace.y?.length ? /** @type {Curve} */ (trace) : undefined;
  }
}

/**
 * The height of a curve at some x, or NaN if it does not reach there.
 * @param {Curve} curve
 * @param {number} at
 */
function heightAt({ x, y }, at) {
  const after = x.findIndex((each) => each >= at);
  if (after < 0 || x[after] === at) return y[after] ?? Number.NaN;
  const share = (x[after] - at) / (x[after] - x[after - 1]);
  return y[after] + share * (y[after - 1] - y[after]);
}
