// Saving a panel's figure as a file that can stand alone, in a slide or a paper.

const [WIDTH, PNG_SCALE] = [960, 3];
const [TITLE_LINE, TITLE_LETTERS] = [26, 95];

/**
 * Download a panel's figure as it stands, with its title and the axis labels that a page may omit.
 * @param {import("./panel.js").Panel} panel
 * @param {"png" | "svg"} format
 */
export function saveFigure({ Plotly, plot, spec, hooks }, format) {
  const { subject, counter, key } = hooks.describe(spec);
  const layout = structuredClone(plot.layout);
  const [heading, notes] = [spec.title, [subject, counter, key].filter(Boolean).join(" · ")].map(
    (text) => wrapped(text),
  );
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
    width: WIDTH,
    height: isMap ? 800 : 600,
  });
  for (const axis of isMap ? [layout.xaxis, layout.yaxis] : []) axis.showticklabels = true;
  const words = ["learnmedian", subject, spec.name, counter.replace(/ of .*/, "")].join(" ");
  const filename = words
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.join("-");
  const size = { width: WIDTH, height: layout.height, scale: format === "png" ? PNG_SCALE : 1 };
  const data = structuredClone(plot.data);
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
