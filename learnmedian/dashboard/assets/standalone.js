// Starts a player for each reel in an exported page.

for (const holder of document.querySelectorAll("[data-bytes]")) {
  const bytes = Uint8Array.from(atob(holder.dataset.bytes), (letter) => letter.charCodeAt(0));
  const player = new Player(holder, window.Plotly, {});
  player.load(bytes);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => player.load(bytes));
}
