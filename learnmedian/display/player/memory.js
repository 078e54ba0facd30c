// What this tab remembers of a visitor's work. With storage blocked, it remembers nothing.

/** @param {string} key */
export function recall(key) {
  try {
    return JSON.parse(sessionStorage.getItem(`learnmedian ${key}`) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export function remember(key, value) {
  try {
    sessionStorage.setItem(`learnmedian ${key}`, JSON.stringify(value));
  } catch {
    // The page goes on, but this will not outlast a reload.
  }
}
