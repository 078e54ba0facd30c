// What the Drift lab's two components share: the channel's (channel-component.js), and the player's.

/**
 * Each component is a bundle of its own, so the one object that both use is kept on the window.
 * @returns {Channel}
 */
export function channel() {
  window.learnmedianChannel ??= { ask: () => {} };
  return window.learnmedianChannel;
}
