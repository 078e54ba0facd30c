// Changing the data of a figure's traces, as quickly as Plotly allows.

/** The attributes that a scatter trace can be drawn again with, with no new defaults or layout. */
const PLAIN = ["x", "y", "text", "marker.size"];

/**
 * Set attributes such as "x" and "marker.size" in a trace.
 * @param {Trace} trace
 * @param {Attributes} attributes
 */
export function assign(trace, attributes) {
  for (const [name, values] of Object.entries(attributes)) {
    const [outer, inner] = name.split(".");
    (inner ? trace[outer] : trace)[inner ?? outer] = values;
  }
}

/**
 * Draw these traces with new data, and leave alone those that have it already, as centers often do.
 * @param {PlotlyApi} Plotly
 * @param {Plot} plot
 * @param {[number, Attributes][]} changes each trace's index, and its new attributes
 */
export async function redrawTraces(Plotly, plot, changes) {
  const news = changes.filter(([index, attributes]) => !hasAlready(plot.data[index], attributes));
  if (!news.length) return;
  const traces = news.map(([index]) => index);
  if (news.every(([index, attributes]) => isPlain(plot._fullData[index], attributes))) {
    return drawScatters(plot, news);
  }
  const names = new Set(news.flatMap(([, attributes]) => Object.keys(attributes)));
  const update = [...names].map((name) => [name, news.map(([, attributes]) => attributes[name])]);
  await Plotly.restyle(plot, Object.fromEntries(update), traces);
}

/**
 * Have Plotly's scatter module draw just these traces, at once.
 *
 * `Plotly.animate` ends in the same two calls. But it first works out the whole figure's defaults,
 * which takes ten times as long, and then it waits for the next animation frame.
 * @param {Plot} plot
 * @param {[number, Attributes][]} changes
 */
function drawScatters(plot, changes) {
  for (const [index, attributes] of changes) {
    const trace = plot._fullData[index];
    for (const each of [plot.data[index], trace]) assign(each, attributes);
    trace._length = trace.x.length;
    const marks = trace._module.calc(plot, trace);
    Object.assign(marks[0], { trace, t: {} });
    plot.calcdata[index] = marks;
  }
  const axes = plot._fullLayout._plots.xy;
  const marks = changes.map(([index]) => plot.calcdata[index]);
  // With options for a transition, the module keeps the traces that it is not given.
  const { _module } = plot._fullData[changes[0][0]];
  _module.plot(plot, axes, marks, axes.plot.select(".scatterlayer"), { duration: 0 });
}

/**
 * Whether `drawScatters` can make this change. It leaves the axes and the legend as they are.
 * @param {Trace} trace with Plotly's defaults
 * @param {Attributes} attributes
 */
function isPlain(trace, attributes) {
  const isKnown = trace.type === "scatter" && trace.yaxis === "y" && trace._module?.plot;
  const isEmptied = Array.isArray(attributes.x) && !attributes.x.length; // Plotly then hides it
  const isData = Object.keys(attributes).every((name) => PLAIN.includes(name));
  return isKnown && trace.visible === true && isData && !isEmptied;
}

/**
 * @param {Trace} trace
 * @param {Attributes} attributes
 */
function hasAlready(trace, attributes) {
  return Object.entries(attributes).every(([name, values]) => {
    const own = trace[name];
    const isAsLong = Array.isArray(values) && Array.isArray(own) && own.length === values.length;
    return isAsLong && values.every((value, i) => Object.is(value, own[i]));
  });
}
