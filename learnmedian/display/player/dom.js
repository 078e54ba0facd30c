// Making elements, and following pointers.

/**
 * A new last child of `parent`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Element} parent
 * @param {Record<string, string>} attributes
 */
export function element(tag, className, parent, attributes = {}) {
  const node = parent.appendChild(document.createElement(tag));
  node.className = className;
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

/**
 * A new last child of `parent` that is a button with words on it.
 * @param {Element} parent
 * @param {string} words
 * @param {() => void} action
 */
export function textButton(parent, words, action) {
  const node = element("button", "", parent, { type: "button" });
  node.textContent = words;
  node.onclick = (event) => {
    if (event.detail) node.blur(); // after a mouse click, space should still mean play
    action();
  };
  return node;
}

/**
 * Set a node's text, in place. A new text node would have the browser match the page's styles anew.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  const { firstChild } = node;
  if (!(text && firstChild instanceof Text)) node.textContent = text;
  else if (firstChild.data !== text) firstChild.data = text;
}

/**
 * Follow the pointer that went down, wherever it goes. It is a click if it never strays.
 * @param {PointerEvent} down
 * @param {number} slack how many pixels a click may slip
 * @param {{ drag?(event: PointerEvent): void, end(how: "click" | "drag" | "cancel"): void }} listeners
 */
export function follow(down, slack, listeners) {
  const following = new AbortController();
  let hasStrayed = false;
  const listener = (/** @type {PointerEvent} */ event) => {
    if (event.pointerId !== down.pointerId) return;
    if (event.type !== "pointermove") following.abort();
    if (event.type === "pointercancel") return listeners.end("cancel");
    hasStrayed ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > slack;
    if (hasStrayed) listeners.drag?.(event);
    if (event.type === "pointerup") listeners.end(hasStrayed ? "drag" : "click");
  };
  for (const type of /** @type {const} */ (["pointermove", "pointerup", "pointercancel"])) {
    window.addEventListener(type, listener, { capture: true, signal: following.signal });
  }
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
