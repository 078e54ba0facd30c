// Keeps a component from drawing an old update over a newer one.

/**
 * Draw in the next task, unless the function that this returns is called first.
 *
 * Streamlit imports a component's script for each update, and Chromium finishes imports that wait
 * for the same script in any order. Streamlit calls the cleanup of a superseded update at once, so
 * a component whose cleanup cancels the drawing ends on the newest.
 * @param {() => void} draw
 */
export function drawUnlessSuperseded(draw) {
  const timer = setTimeout(draw);
  return () => clearTimeout(timer);
}
