// Settings in the page's address that the browser keeps by itself, so that a reload finds them.
//
// Safari throws after 100 changes of the history in ten seconds. So only a few changes are written
// at once, and then one every `PAUSE` milliseconds, which takes in all that came meanwhile.

import { recall, remember } from "./memory.js";

const [BURST, PAUSE] = [3, 330];

/** @type {Record<string, string>} What is still to be written, and the page that it is meant for. */
let unwritten = {};
let meantFor = "";
/**
 * The rate limit's clock. Each write moves it `PAUSE` further into the future, and a write must
 * wait while it is more than `BURST - 1` pauses ahead.
 */
let rested = 0;
let timer = 0;

const pageNow = () => `${location.pathname} ${new URLSearchParams(location.search).get("lesson")}`;

/** The address, with the changes that are still to be written. */
function wantedAddress() {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(meantFor === pageNow() ? unwritten : {})) {
    if (value === "") address.searchParams.delete(name);
    else address.searchParams.set(name, value);
  }
  return address;
}

/** @param {string} name */
export function readAddress(name) {
  return wantedAddress().searchParams.get(name) ?? "";
}

/**
 * Change the address, now or in a moment, without adding to the history. An empty value removes
 * its setting.
 * @param {Record<string, string | number>} settings
 */
export function writeAddress(settings) {
  if (meantFor !== pageNow()) [unwritten, meantFor] = [{}, pageNow()];
  for (const [name, value] of Object.entries(settings)) unwritten[name] = `${value}`;
  const wait = rested - (BURST - 1) * PAUSE - performance.now();
  if (wait <= 0) flushAddress();
  else timer ||= setTimeout(flushAddress, wait);
}

/** Write any changes at once, before the address is copied or left. */
export function flushAddress() {
  const address = wantedAddress();
  dropUnwritten();
  if (`${address.searchParams}` === `${new URLSearchParams(location.search)}`) return;
  rested = Math.max(rested, performance.now()) + PAUSE;
  history.replaceState(history.state, "", address);
}

function dropUnwritten() {
  clearTimeout(timer);
  [unwritten, timer] = [{}, 0];
}

/** @param {Event} event */
function flushUnlessInPlayer({ target }) {
  if (!(target instanceof Element && target.closest(".lm-player"))) flushAddress();
}

/** A browser chooses the address to reload before the page hears of it, so the tab keeps the rest. */
function flushBeforeUnload() {
  remember("unwritten", { meantFor, unwritten });
  flushAddress();
}

/** After a reload, write the changes that it came too soon for. */
function restoreUnwritten() {
  const left = recall("unwritten");
  remember("unwritten", null);
  const [arrival] = performance.getEntriesByType("navigation");
  const isReload = arrival instanceof PerformanceNavigationTiming && arrival.type === "reload";
  if (isReload && left?.meantFor === pageNow()) writeAddress(left.unwritten);
}

restoreUnwritten();
addEventListener("click", flushUnlessInPlayer, true); // it may lead to another page
addEventListener("popstate", dropUnwritten, true);
addEventListener("beforeunload", flushBeforeUnload);
