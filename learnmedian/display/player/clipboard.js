// Copying to the clipboard.

/**
 * Copy text, and say on the button how that went.
 * @param {HTMLButtonElement} button
 * @param {string} text
 */
export async function copyText(button, text) {
  button.dataset.label ??= button.textContent ?? "";
  button.style.minWidth = `${button.offsetWidth}px`;
  try {
    await navigator.clipboard.writeText(text);
    button.textContent = "Copied";
    setTimeout(() => {
      button.textContent = button.dataset.label ?? "";
    }, 2000);
  } catch {
    // A page that is served over plain HTTP to another machine has no clipboard.
    prompt("Copy this:", text);
  }
}
