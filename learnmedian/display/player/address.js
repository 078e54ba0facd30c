// Settings in the page's address that the browser keeps by itself, so that a reload finds them.

/** @param {string} name */
export function readAddress(name) {
  return new URLSearchParams(location.search).get(name) ?? "";
}

/**
 * Change the address without adding to the history. An empty value removes its setting.
 * @param {Record<string, string | number>} settings
 */
export function writeAddress(settings) {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(settings)) {
    if (value === "") address.searchParams.delete(name);
    else address.searchParams.set(name, `${value}`);
  }
  if (address.href !== location.href) history.replaceState(history.state, "", address);
}
