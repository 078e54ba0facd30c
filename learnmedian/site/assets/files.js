// The site's contents, and fetching its files. All are scripts, which also load from disk.

import { decompress } from "../../display/player/reel.js";

/** @type {SiteData} */
export const SITE = JSON.parse(document.getElementById("pages")?.textContent ?? "");

/**
 * Run a script, and return its element.
 * @param {string} name
 * @returns {Promise<HTMLScriptElement>}
 */
function run(name) {
  const script = document.createElement("script");
  script.src = `${SITE.folder}/${name}`;
  return new Promise((resolve, reject) => {
    script.onload = () => resolve(script);
    script.onerror = () => reject(new Error(`${SITE.folder}/${name} could not be loaded`));
    document.head.appendChild(script);
  }).finally(() => script.remove());
}

/** @type {Promise<unknown> | undefined} */
let loadingPlotly;

/** Plotly, which is fetched once. After a failure, the next call tries again. */
export async function fetchPlotly() {
  loadingPlotly ??= run(SITE.plotly).catch((error) => {
    loadingPlotly = undefined;
    throw error;
  });
  await loadingPlotly;
  return window.Plotly;
}

/**
 * A view's reel and extras.
 * @param {string} name
 */
export async function fetchView(name) {
  return decompress((await run(name)).dataset.bytes ?? "");
}
