// Starts a player for each reel in an exported page.

import { Player } from "./player.js";

/**
 * The contents of an attribute that embedding.py has gzipped and written in base 64.
 * @param {Element} holder
 * @param {string} attribute
 */
function decompress(holder, attribute) {
  const text = atob(holder.getAttribute(attribute) ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

const packedPlotly = document.querySelector("[data-plotly]");
if (packedPlotly) {
  const script = document.createElement("script");
  script.textContent = await decompress(packedPlotly, "data-plotly").text();
  document.head.appendChild(script);
}

for (const holder of document.querySelectorAll("[data-bytes]")) {
  const bytes = new Uint8Array(await decompress(holder, "data-bytes").arrayBuffer());
  const player = new Player(holder, window.Plotly);
  player.load(bytes);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => player.load(bytes));
}

// In a notebook the page is in a frame, which should be just as tall.
const notebookFrame = /** @type {HTMLElement | null} */ (window.frameElement);
if (notebookFrame) {
  new ResizeObserver(() => {
    notebookFrame.style.height = `${document.documentElement.offsetHeight + 1}px`;
  }).observe(document.documentElement);
}
