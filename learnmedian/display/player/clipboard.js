// Copying the page's link.

/**
 * Copy the address, at this round, and say on the button how that went.
 * @param {HTMLButtonElement} button
 * @param {number} round
 */
export async function copyLink(button, round) {
  const address = new URL(location.href);
  address.searchParams.set("round", `${round}`);
  button.style.minWidth = `${button.offsetWidth}px`;
  try {
    await navigator.clipboard.writeText(address.href);
    button.textContent = "Copied";
    setTimeout(() => {
      button.textContent = "Copy link";
    }, 2000);
  } catch {
    // A page that is served over plain HTTP to another machine has no clipboard.
    prompt("Copy this link:", address.href);
  }
}
