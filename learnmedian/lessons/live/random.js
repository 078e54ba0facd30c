// Seeded random points, for the lessons that draw their own rounds.

import { range } from "./learner.js";

/**
 * Random numbers from 0 up to 1 that are the same for a seed in every browser (Mulberry32).
 * @param {number} seed
 */
export function seededRandom(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/**
 * Points drawn evenly from a disc.
 * @param {() => number} random
 * @param {number[]} middle
 * @param {number} radius
 * @param {number} count
 * @returns {Place[]}
 */
export function inDisc(random, [x, y], radius, count) {
  return range(count).map(() => {
    const [reach, angle] = [radius * Math.sqrt(random()), 2 * Math.PI * random()];
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
}

/**
 * A copy in random order.
 * @template Item
 * @param {() => number} random
 * @param {Item[]} items
 */
export function shuffled(random, items) {
  const keys = items.map(random);
  return range(items.length)
    .sort((a, b) => keys[a] - keys[b])
    .map((index) => items[index]);
}
