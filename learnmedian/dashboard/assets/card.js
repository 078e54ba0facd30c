// Shows a study's report card.

import { guardDownloads } from "./downloads.js";
import { openPage } from "./navigation.js";
import { drawUnlessSuperseded } from "./updates.js";

/**
 * @param {object} given
 * @param {ShadowRoot} given.parentElement
 * @param {string} given.data the table's HTML, in which Python has escaped all names
 */
export default function ({ parentElement, data }) {
  guardDownloads();
  return drawUnlessSuperseded(() => drawCard(parentElement, data));
}

/**
 * @param {ShadowRoot} parent
 * @param {string} html
 */
function drawCard(parent, html) {
  const holder =
    parent.querySelector("section") ?? parent.appendChild(document.createElement("section"));
  const template = document.createElement("template");
  template.innerHTML = html;
  // While results come in, only the cells that change are replaced, so the focus and scroll stay.
  const [shown, wanted] = [holder, template.content].map((each) => [
    ...each.querySelectorAll("th, td"),
  ]);
  const shapeOf = (/** @type {Element[]} */ cells) => `${cells.map((each) => each.tagName)}`;
  if (shapeOf(shown) !== shapeOf(wanted)) holder.replaceChildren(template.content);
  else {
    for (const [place, cell] of shown.entries()) {
      if (!cell.isEqualNode(wanted[place])) cell.replaceWith(wanted[place]);
    }
  }
  holder.onclick = (event) => {
    const link = /** @type {Element} */ (event.target).closest("a");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    openPage(link.href);
  };
}
