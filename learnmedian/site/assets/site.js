// The static site: shows the page that the address names, and follows links without a reload.

import { flushAddress, readAddress, writeAddress } from "../../display/player/address.js";
import { copyText } from "../../display/player/clipboard.js";
import { element } from "../../display/player/dom.js";
import { keepPredictions } from "../../lessons/live/predictions.js";
import { SITE } from "./files.js";
import { Page } from "./page.js";

const NAMING = [...new Set(SITE.pages.flatMap(({ address }) => Object.keys(address)))];
/** In pixels: the narrowest column that an embedded page must fit, and room for longer words. */
const [EMBED_WIDTH, EMBED_SLACK] = [700, 90];
const WIDE = matchMedia("(min-width: 1000px)");

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const contents = /** @type {HTMLDetailsElement} */ (byId("contents"));
const isOn = (/** @type {string} */ mode) => readAddress(mode) === "on";
/** @type {Page | undefined} */
let page;

/**
 * Add a notice above the page, or with "" remove them all.
 * @param {string} words
 */
function notify(words) {
  if (words) element("p", "notice", byId("notices")).textContent = words;
  else byId("notices").replaceChildren();
}

/**
 * The page that a query names, if there is one.
 * @param {string} query
 */
function pageOf(query) {
  const given = new URLSearchParams(query);
  return SITE.pages.find(({ address }) =>
    NAMING.every((name) => (given.get(name) ?? "") === (address[name] ?? "")),
  );
}

/** The page in the address. Whatever there cannot be honoured is removed, with a notice. */
function checkedPage() {
  const moved = SITE.moved[`${readAddress("lesson")} ${readAddress("try")}`];
  if (moved) writeAddress(moved);
  flushAddress();
  const data = pageOf(location.search) ?? SITE.pages[0];
  const own = [...Object.keys(data.address), ...data.choices.map(({ name }) => name)];
  for (const name of [...NAMING, ...SITE.dashboardOnly]) {
    const given = readAddress(name);
    if (!given || own.includes(name)) continue;
    writeAddress({ [name]: "" });
    if (NAMING.includes(name))
      notify(`This site has no page at ${name}=${given}. Showing the front page instead.`);
    else
      notify(
        `The link's ${name} is ignored, since changing it needs the full dashboard. See About.`,
      );
  }
  return data;
}

function open() {
  page?.remove();
  notify("");
  const data = checkedPage();
  document.title = `${data.title} · learnmedian`;
  for (const node of contents.querySelectorAll("[data-section]")) {
    node.toggleAttribute("hidden", node.getAttribute("data-section") !== data.section);
  }
  contents.hidden = !contents.querySelector("[data-section]:not([hidden])");
  for (const link of /** @type {NodeListOf<HTMLAnchorElement>} */ (
    document.querySelectorAll("nav a")
  )) {
    const isHere = link.dataset.section === data.section || pageOf(link.search) === data;
    link.ariaCurrent = isHere ? "true" : null;
  }
  page = new Page(byId("page"), data, notify);
  return page.show();
}

/**
 * Apply presenting mode and the embedded form.
 * @param {boolean} isPresenting
 * @param {boolean} isEmbedded
 */
function setLook(isPresenting, isEmbedded) {
  document.documentElement.classList.toggle("present", isPresenting);
  document.documentElement.classList.toggle("embed", isEmbedded);
  byId("presenting").setAttribute("media", isPresenting ? "all" : "not all");
}

function setModes() {
  setLook(isOn("present"), isOn("embed"));
  byId("present").ariaPressed = `${isOn("present")}`;
  contents.open = WIDE.matches && !isOn("present");
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = /** @type {HTMLAnchorElement | null} */ (
    /** @type {Element} */ (event.target).closest("a[href]")
  );
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  if (isOn("embed")) {
    link.target = "_blank";
    return;
  }
  event.preventDefault();
  if (link.hash) return byId("page").focus();
  const present = readAddress("present");
  page?.host?.keepPlace();
  flushAddress();
  history.pushState(null, "", link.href);
  writeAddress({ present });
  open();
  contents.open &&= WIDE.matches;
  scrollTo(0, 0);
  // Enter on Next goes on turning the pages. After any other link, Tab goes into the new page.
  const onward = byId("page").querySelector(`[data-turn="${link.dataset.turn}"]`);
  /** @type {HTMLElement} */ (onward ?? byId("page")).focus({ preventScroll: true });
}

/**
 * Make a button copy `describe(address)` for the current view. `present` is removed from the
 * address, because students need the text that presenting mode hides.
 * @param {string} id
 * @param {(address: URL) => string} describe
 */
function copyOnClick(id, describe) {
  byId(id).onclick = () => {
    page?.host?.keepPlace();
    flushAddress();
    const address = new URL(location.href);
    address.searchParams.delete("present");
    copyText(/** @type {HTMLButtonElement} */ (byId(id)), describe(address));
    if (location.protocol !== "file:") return;
    notify("");
    notify("That address works only on this computer. Publish the site, and copy it from there.");
  };
}

/** The height that the page needs when embedded. It is laid out so, but never painted. */
function embeddedHeight() {
  const site = byId("site");
  setLook(false, true);
  site.style.width = `${EMBED_WIDTH}px`;
  const height = site.offsetHeight + EMBED_SLACK;
  site.style.width = "";
  setLook(isOn("present"), false);
  return height;
}

/** @param {URL} address */
function embedCode(address) {
  address.searchParams.set("embed", "on");
  const frame = document.createElement("iframe");
  Object.assign(frame, { src: address.href, title: document.title, height: embeddedHeight() });
  frame.setAttribute("loading", "lazy");
  frame.setAttribute("style", "width: 100%; border: 0");
  return frame.outerHTML;
}

// The links that save figures are outside #site, so they are not intercepted.
byId("site").addEventListener("click", followLink);
window.addEventListener("popstate", () => {
  setModes();
  open();
});
WIDE.addEventListener("change", setModes);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => page?.show());
byId("present").onclick = () => {
  writeAddress({ present: isOn("present") ? "" : "on" });
  setModes();
};
copyOnClick("copy-link", (address) => address.href);
copyOnClick("copy-embed", embedCode);

setModes();
keepPredictions();
byId("site").hidden = false;
await open();
if (!location.search) page?.host?.autoplay();
