// Starts a player for each reel in an exported page.

import { Player } from "./player.js";
import { decompress } from "./reel.js";

const packedPlotly = document.querySelector("[data-plotly]")?.getAttribute("data-plotly");
if (packedPlotly) {
  const script = document.createElement("script");
  script.textContent = new TextDecoder().decode(await decompress(packedPlotly));
  document.head.appendChild(script);
}

for (const holder of document.querySelectorAll("[data-bytes]")) {
  const bytes = await decompress(holder.getAttribute("data-bytes") ?? "");
  const player = new Player(holder, window.Plotly);
  player.hooks.start = () => Number(holder.getAttribute("data-round")) || undefined;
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
