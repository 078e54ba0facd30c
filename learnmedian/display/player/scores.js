// The large numbers: a row of them for the whole reel, and those in the titles of its panels.

import { element, setText } from "./dom.js";

/**
 * Show the scores of one frame in a holder, and keep the elements that are there already.
 * @param {HTMLElement} holder
 * @param {Score[]} scores
 * @param {number} frame
 */
export function showScores(holder, scores, frame) {
  while (holder.children.length > scores.length) holder.lastElementChild?.remove();
  holder.classList.toggle("lm-many", scores.length > 3);
  for (const [index, { label, values, tip }] of scores.entries()) {
    const node = /** @type {HTMLElement} */ (holder.children[index] ?? newScore(holder));
    setText(node.children[0], values[frame]);
    setText(node.children[1], ` ${label} `);
    if (node.title !== tip) node.title = tip;
  }
}

/** @param {HTMLElement} holder */
function newScore(holder) {
  const node = element("span", "", holder);
  element("b", "", node);
  element("small", "", node);
  return node;
}
