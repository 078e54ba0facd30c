// Keeps the student's predictions in this tab, so that a reload or a turn of the page loses none.
// They are not in the link, which would give the answer away to whoever is sent it.

import { recall, remember } from "../../display/player/memory.js";

/** @param {Element} group */
const keyOf = (group) => `prediction ${group.ariaLabel}`;

function restore() {
  for (const group of document.querySelectorAll(".lm-predict")) {
    const input = group.querySelectorAll("input")[recall(keyOf(group)) ?? -1];
    if (input) input.checked = true;
  }
}

/** @param {Event} event */
function store({ target }) {
  const group = /** @type {Element} */ (target).closest(".lm-predict");
  const inputs = [...(group?.querySelectorAll("input") ?? [])];
  if (group)
    remember(
      keyOf(group),
      inputs.findIndex(({ checked }) => checked),
    );
}

/** Start keeping them. A question says that it has appeared by an animation in lessons.css. */
export function keepPredictions() {
  document.addEventListener("change", store);
  document.addEventListener("animationstart", restore);
  restore();
}
