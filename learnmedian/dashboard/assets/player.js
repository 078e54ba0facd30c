// The player: draws the figures that Python built, and swaps each frame's data into them.
// reel.py describes the bytes. component.js and standalone.js each put it on a page.

const SPEEDS = [1, 2, 5, 10, 20, 50, 200];
const ICONS = {
  first: "M5 5h2v14H5zM19 5v14L8 12z",
  back: "M15.5 4.5 8 12l7.5 7.5 1.6-1.6L11.2 12l5.9-5.9z",
  play: "M7 4v16l13-8z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  forward: "M8.5 4.5 16 12l-7.5 7.5-1.6-1.6L12.8 12 6.9 6.1z",
  last: "M17 5h2v14h-2zM5 5v14l11-7z",
};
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
// Keys typed here belong to the control, not to the player.
const OTHER_CONTROLS =
  "input, textarea, select, [role=combobox], [role=listbox], [role=radio], [role=radiogroup]," +
  " [role=slider], [role=menu], [role=grid], [role=dialog], canvas";

function unpack(bytes) {
  const buffer = bytes.slice().buffer; // a copy starts at offset 0, as typed views need
  const length = new DataView(buffer).getUint32(0, true);
  const reel = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  const series = reel.series.map(({ at, frames, origin }) => {
    const starts = new Uint32Array(buffer, 4 + length + at, frames + 1);
    const values = new Float32Array(buffer, starts.byteOffset + starts.byteLength, starts[frames]);
    return (frame) =>
      Array.from(values.subarray(starts[frame], starts[frame + 1]), (value) => value + origin);
  });
  return { ...reel, series };
}

function element(tag, className, parent, attributes = {}) {
  const node = parent.appendChild(document.createElement(tag));
  node.className = className;
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function setIcon(button, icon, label) {
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`;
  button.setAttribute("aria-label", label);
  button.title = label;
}

class Panel {
  constructor(player, spec, parent) {
    this.player = player;
    this.spec = spec;
    this.node = element("figure", "lm-panel", parent, { "data-name": spec.name });
    this.node.style.setProperty("--grow", spec.grow);
    element("figcaption", "", this.node).textContent = spec.title;
    const frame = element("div", "lm-frame", this.node);
    this.plot = element("div", spec.clickable ? "lm-plot lm-clickable" : "lm-plot", frame);
    this.cursor = spec.timeline && player.reel.frames ? element("div", "lm-cursor", frame) : null;
    this.plot.addEventListener("pointerdown", (down) => this.watchClick(down), true);
    this.resizing = new ResizeObserver(() => this.resize());
  }

  async draw(colours, zoom) {
    let text = this.spec.figure;
    for (const [token, colour] of Object.entries(colours)) text = text.replaceAll(token, colour);
    const { data, layout } = JSON.parse(text);
    layout.font = { ...layout.font, family: getComputedStyle(this.node).fontFamily };
    await this.player.Plotly.newPlot(this.plot, data, layout, CONFIG);
    this.plot.on("plotly_afterplot", () => this.placeCursor());
    this.plot.on("plotly_relayout", (change) => this.noteZoom(change));
    if (zoom) await this.player.Plotly.relayout(this.plot, zoom);
    this.resizing.observe(this.plot);
  }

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
      this.player.Plotly.relayout(plot, { autosize: true });
    }
  }

  async show(frame) {
    const { plot, spec } = this;
    const { Plotly, reel } = this.player;
    this.placeCursor();
    if (!spec.swaps.length) return;
    const traces = [...new Set(spec.swaps.map((swap) => swap.trace))];
    const [data, update] = [traces.map(() => ({})), {}];
    for (const { trace, attribute, series } of spec.swaps) {
      const [slot, values] = [traces.indexOf(trace), reel.series[series](frame)];
      data[slot][attribute] = values;
      (update[attribute] ??= traces.map(() => undefined))[slot] = values;
    }
    // An animation of no duration redraws only the traces that change, in half the time of a
    // restyle. But it suits only scatter traces, and draws no legend.
    const canAnimate = this.shown && plot.data.every((trace) => trace.type === "scatter");
    this.shown = true;
    if (!canAnimate) return Plotly.restyle(plot, update, traces);
    // An interrupted animation is rejected without a reason, or never ends at all.
    const drawing = Plotly.animate(plot, { data, traces }, AT_ONCE).catch((error) => {
      if (error) throw error;
    });
    await Promise.race([drawing, new Promise((resolve) => setTimeout(resolve, 250))]);
  }

  placeCursor() {
    if (!this.cursor || !this.plot._fullLayout) return;
    const { xaxis, yaxis } = this.plot._fullLayout;
    const x = Math.min(Math.max(xaxis.d2p(this.player.value), 0), xaxis._length);
    Object.assign(this.cursor.style, {
      left: `${xaxis._offset + x}px`,
      width: `${xaxis._length - x}px`,
      top: `${yaxis._offset}px`,
      height: `${yaxis._length}px`,
    });
  }

  // Plotly reports clicks on data only, and covers the page while the button is down.
  watchClick(down) {
    if (down.button || !down.target.classList.contains("nsewdrag")) return;
    const finish = (up) => {
      if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
      const box = this.plot.getBoundingClientRect();
      const { xaxis, yaxis } = this.plot._fullLayout;
      const x = xaxis.p2d(up.clientX - box.left - xaxis._offset);
      const y = yaxis.p2d(up.clientY - box.top - yaxis._offset);
      if (this.cursor) this.player.jump(this.player.frameOf(x));
      if (this.spec.clickable) this.player.hooks.onClick?.([x, y]);
    };
    window.addEventListener("pointerup", finish, { once: true, capture: true });
  }

  remove() {
    this.resizing.disconnect();
    this.player.Plotly.purge(this.plot);
  }
}

class Player {
  // hooks: start(reel) gives the value to open at, onRest(value) hears where the player has
  // stopped, and onClick([x, y]) hears clicks on a clickable figure.
  constructor(parent, Plotly, hooks) {
    Object.assign(this, { Plotly, hooks, panels: [], frame: 0, playing: false });
    this.root = element("div", "lm-player", parent);
    this.bar = element("div", "lm-bar", this.root, { role: "group", "aria-label": "Player" });
    this.buildControls();
    this.readout = element("p", "lm-readout", this.root);
    this.stage = element("div", "lm-stage", this.root);
    this.caption = element("p", "lm-caption", this.root);
    this.loading = Promise.resolve();
    this.listening = new AbortController();
    document.addEventListener("keydown", (event) => this.onKey(event), this.listening);
  }

  get value() {
    return this.reel.frames?.values[this.frame];
  }

  get last() {
    return this.reel.frames.values.length - 1;
  }

  buildControls() {
    const button = (icon, label, action) => {
      const node = element("button", `lm-${icon}`, this.bar, { type: "button" });
      setIcon(node, icon, label);
      node.onclick = (event) => {
        action();
        if (event.detail) node.blur(); // after a mouse click, space should still mean play
      };
      return node;
    };
    button("first", "First", () => this.jump(0));
    button("back", "Back", () => this.jump(this.frame - 1));
    this.toggle = button("play", "Play", () => this.setPlaying(!this.playing));
    button("forward", "Forward", () => this.jump(this.frame + 1));
    button("last", "Last", () => this.jump(this.last));
    this.slider = element("input", "lm-slider", this.bar, { type: "range", min: 0 });
    this.slider.title = "Drag, or use the arrow keys. Space plays and pauses.";
    this.slider.oninput = () => this.jump(this.slider.valueAsNumber);
    this.counter = element("span", "lm-counter", this.bar);
    this.speed = element("select", "lm-speed", this.bar, { "aria-label": "Speed" });
    this.speed.title = "Steps a second while playing";
    for (const speed of SPEEDS) this.speed.add(new Option(`${speed} a second`, speed));
    this.speed.value = 10;
  }

  // Called again for every new run and every change of theme, possibly before the last is drawn.
  load(bytes) {
    const draw = () => this.draw(unpack(bytes));
    this.loading = this.loading.then(draw, draw);
    return this.loading;
  }

  async draw(reel) {
    while (this.painting) await this.painting;
    const style = getComputedStyle(this.root);
    const colours = { [reel.ink]: style.color, [reel.paper]: style.backgroundColor };
    const look = reel.id + JSON.stringify(colours);
    if (look === this.look || this.listening.signal.aborted) return;
    const sameScene = reel.scene === this.reel?.scene;
    const keepPlace = sameScene && (this.playing || reel.id === this.reel.id || !reel.linked);
    const place = keepPlace ? this.value : (this.hooks.start?.(reel) ?? reel.frames?.start);
    const zooms = new Map(sameScene ? this.panels.map((p) => [p.spec.name, p.zoom]) : []);
    delete this.root.dataset.reel;
    for (const panel of this.panels) panel.remove();
    this.stage.replaceChildren();
    Object.assign(this, { reel, look, panels: [], drawn: null });
    this.root.classList.toggle("lm-still", !reel.frames);
    this.stage.style.setProperty("--height", reel.height);
    if (!reel.frames) this.setPlaying(false, true);
    else {
      this.slider.max = this.last;
      this.slider.setAttribute("aria-label", reel.frames.name);
      this.frame = this.frameOf(place);
    }
    const panels = reel.columns.flatMap(({ panels, tiles, key }) => {
      const column = element("div", "lm-column", this.stage);
      const parent = tiles ? element("div", "lm-tiles", column) : column;
      parent.style.setProperty("--across", Math.ceil(Math.sqrt(panels.length)));
      if (key) element("p", "lm-key", column).textContent = key;
      return panels.map((spec) => new Panel(this, spec, parent));
    });
    if (reel.frames) await this.paint(); // the words first, since they take room from the figures
    for (const panel of panels) await panel.draw(colours, zooms.get(panel.spec.name));
    Object.assign(this, { panels, drawn: null });
    if (reel.frames) await this.paint();
    this.root.dataset.reel = reel.id;
  }

  frameOf(value) {
    const { values } = this.reel.frames;
    const after = values.findIndex((each) => each >= value);
    if (after <= 0) return after < 0 ? this.last : 0;
    return value - values[after - 1] < values[after] - value ? after - 1 : after;
  }

  // One frame is drawn at a time, and those that come due meanwhile are skipped.
  async paint() {
    if (!this.reel.frames || this.painting || this.drawn === this.frame) return;
    const { counters, readouts, captions } = this.reel.frames;
    const frame = (this.drawn = this.frame);
    this.slider.value = frame;
    this.slider.setAttribute("aria-valuetext", counters[frame]);
    this.counter.textContent = counters[frame];
    this.counter.style.minWidth = `${counters[this.last].length * 0.88}ch`;
    this.readout.textContent = readouts[frame];
    this.caption.textContent = captions[frame];
    const { value } = this;
    this.painting = Promise.all(this.panels.map((panel) => panel.show(frame)));
    await this.painting.finally(() => (this.painting = null));
    this.root.dataset.value = value;
    if (!this.playing) requestAnimationFrame(() => this.paint()); // it may have moved on
  }

  // Stop at a frame. However many moves come in before the next paint, one is drawn.
  jump(frame) {
    this.frame = Math.min(Math.max(frame, 0), this.last);
    this.setPlaying(false);
    requestAnimationFrame(() => this.paint());
  }

  setPlaying(playing, quietly = false) {
    cancelAnimationFrame(this.ticking);
    clearTimeout(this.resting);
    if (playing !== this.playing) {
      setIcon(this.toggle, ...(playing ? ["pause", "Pause"] : ["play", "Play"]));
    }
    this.playing = playing;
    this.caption.setAttribute("aria-live", playing ? "off" : "polite");
    if (!playing) {
      if (!quietly) this.resting = setTimeout(() => this.hooks.onRest?.(this.value), 250);
      return;
    }
    if (this.frame === this.last) this.frame = 0;
    let [before, owed] = [performance.now(), 0];
    const tick = (now) => {
      owed += (Math.min(Math.max(now - before, 0), 250) * this.speed.value) / 1000;
      before = now;
      this.frame = Math.min(this.frame + Math.floor(owed), this.last);
      owed %= 1;
      this.paint();
      if (this.frame === this.last) this.setPlaying(false);
      else this.ticking = requestAnimationFrame(tick);
    };
    this.ticking = requestAnimationFrame(tick);
  }

  onKey(event) {
    if (!this.reel?.frames || event.altKey || event.ctrlKey || event.metaKey) return;
    const { target, key } = event;
    if (target !== this.slider && target.closest?.(OTHER_CONTROLS)) return;
    if (key === " " && target.closest?.("button, summary")) return;
    const stride = event.shiftKey ? 10 : 1;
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
    this.loading.then(() => this.panels.forEach((panel) => panel.remove()));
  }
}
