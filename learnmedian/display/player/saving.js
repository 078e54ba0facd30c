// Saving a panel's figure as a file that can stand alone, in a slide or a paper.

import { isHeat } from "./heat.js";

const [WIDTH, PNG_SCALE] = [960, 3];
const [TITLE_LINE, TITLE_LETTERS] = [26, 95];

/**
 * Download a panel's figure as it stands, with all that a page may say around it or have no room
 * for: its title, what it is of, the axis labels, the legend and the scale of its heat.
 * @param {import("./panel.js").Panel} panel
 * @param {"png" | "svg"} format
 */
export function saveFigure({ Plotly, plot, spec, hooks }, format) {
  const { subject, counter, remark } = hooks.describe(spec);
  const layout = structuredClone(plot.layout);
  const about = [spec.title.includes(spec.about) ? "" : spec.about, subject, counter, remark];
  const [heading, notes] = [spec.title, about.filter(Boolean).join(" · ")].map(wrapped);
  for (const [name, label] of Object.entries(plot.layout.meta)) {
    const text = layout[name].title?.text || label;
    if (!text) continue;
    const title = { text, standoff: 8, font: { size: 15 } };
    Object.assign(layout[name], { title, visible: true, automargin: true });
  }
  const small = notes.map((line) => `<span style="font-size:14px">${line}</span>`);
  const lines = [...heading, ...small];
  const isMap = Boolean(layout.yaxis.scaleanchor);
  Object.assign(layout, {
    title: { text: lines.join("<br>"), font: { size: 18 }, x: 0.02, y: 0.95, yanchor: "bottom" },
    font: { ...layout.font, family: "Arial, Helvetica, sans-serif", size: 14 },
    margin: { l: 70, r: 40, t: 36 + TITLE_LINE * lines.length, b: 60 },
    legend: { ...layout.legend, y: 0, yanchor: "bottom", yref: "container", font: { size: 14 } },
    showlegend: true,
    width: WIDTH,
    height: isMap ? 800 : 600,
  });
  // A map keeps the ranges that it has on screen, which are those of the image of its heat.
  for (const name of isMap ? /** @type {const} */ (["xaxis", "yaxis"]) : []) {
    const range = [...plot._fullLayout[name].range];
    Object.assign(layout[name], { showticklabels: true, constrain: "domain", range });
  }
  const name = spec.colour ? `${spec.about} map` : spec.name;
  const words = ["learnmedian", subject, name, counter.replace(/ of .*/, "")].join(" ");
  const filename = words
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.join("-");
  const size = { width: WIDTH, height: layout.height, scale: format === "png" ? PNG_SCALE : 1 };
  const data = structuredClone(plot.data);
  for (const trace of data.filter(isHeat)) trace.marker.showscale = true;
  return Plotly.downloadImage({ data, layout }, { format, filename, ...size });
}

/**
 * Text as lines that fit the figure, escaped so that Plotly shows it literally.
 * @param {string} text
 */
function wrapped(text) {
  const lines = text.match(new RegExp(`\\S.{0,${TITLE_LETTERS}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map((line) =>
    line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"),
  );
}
