// Starts a player for each reel in an exported page.

import { Player } from "./player.js";

for (const holder of document.querySelectorAll("[data-bytes]")) {
  const text = atob(holder.getAttribute("data-bytes") ?? "");
  const bytes = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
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
