// Makes a download wait for the page, so that the file is never that of an earlier setting.
//
// Clicking a button also commits what was typed into a field. Streamlit would then start the
// download of the old page while it computes the new one.

const BUTTON = "[data-testid=stDownloadButton] button";
const FIELD = "[data-testid=stNumberInput], [data-testid=stTextInput], [data-testid=stTextArea]";
/** How long to wait for a run to begin. None does if the field was typed back to its old value. */
const PATIENCE = 2000;

const isRunning = () => !document.querySelector("[data-test-script-state=notRunning]");
const isStale = (/** @type {Element} */ button) => Boolean(button.closest("[data-stale=true]"));
const pause = () => new Promise((resolve) => setTimeout(resolve, 30));

let isTyped = false;
let latest = 0;

/** @param {MouseEvent} event */
async function holdIfOutdated(event) {
  const clicked = event.target instanceof Element && event.target.closest(BUTTON);
  if (!clicked || !event.isTrusted || !(isTyped || isStale(clicked))) return;
  event.stopPropagation();
  const alike = () =>
    [...document.querySelectorAll(BUTTON)].filter((e) => e.textContent === clicked.textContent);
  const [place, page, turn] = [alike().indexOf(clicked), location.pathname, ++latest];
  const deadline = performance.now() + PATIENCE;
  while (isTyped && performance.now() < deadline) await pause();
  isTyped = false;
  while (turn === latest && page === location.pathname) {
    await pause();
    const button = alike()[place];
    if (button instanceof HTMLElement && !isStale(button)) return button.click();
    if (!isRunning()) return; // the new page has no such file, and says why
  }
}

/** Start watching the page's download buttons. Each component calls this, and the first counts. */
export function guardDownloads() {
  if (window.learnmedianGuardsDownloads) return;
  window.learnmedianGuardsDownloads = true;
  addEventListener("click", holdIfOutdated, true);
  addEventListener("input", ({ target }) => {
    isTyped ||= target instanceof Element && Boolean(target.closest(FIELD));
  });
  new MutationObserver(() => {
    isTyped &&= !isRunning() || Boolean(document.activeElement?.closest(FIELD));
  }).observe(document.body, { subtree: true, attributeFilter: ["data-test-script-state"] });
}
