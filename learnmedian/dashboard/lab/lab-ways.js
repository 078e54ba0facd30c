// Where the clusters go on the Drift lab's map: each one's way, with its direction and its rounds.

import { through } from "../../display/player/surface.js";

const WAY_POINTS = 400;
/** In pixels: between two arrowheads, an arrowhead's arms, and a letter and a line of a label. */
const [SPACING, ARM, LETTER, LINE] = [64, 5, 5.6, 13];

/**
 * A dotted line through a cluster's places in all rounds, with arrowheads.
 * @param {import("../../display/player/surface.js").Surface} surface
 * @param {ClusterHandle} cluster
 * @param {string} state its classes
 * @returns {Shape[]}
 */
export function wayShapes(surface, { id, places, stops, from }, state) {
  const stride = Math.ceil(places.length / WAY_POINTS);
  const passed = places
    .filter((_, i) => i % stride === 0 || i === places.length - 1)
    .map((place) => surface.pixel(place));
  const planned = from && stops.length ? [from, ...stops.map((stop) => stop.place)] : [];
  const lines = {
    way: through(passed),
    arrows: arrowheads(passed),
    plan: through(planned.map((place) => surface.pixel(place))),
  };
  return Object.entries(lines).map(([kind, d]) => ({
    key: `${id} ${kind}`,
    tag: "path",
    attributes: { d, class: `lm-${kind} ${state}` },
  }));
}

/**
 * The `d` of arrowheads along a line. Small wiggles count for nothing, so a walk has few.
 * @param {Place[]} pixels
 */
function arrowheads(pixels) {
  let [d, [x, y], until] = ["", pixels[0], SPACING * 0.6];
  /** @type {Place[]} */
  const tips = [];
  for (const [toX, toY] of pixels) {
    const length = Math.hypot(toX - x, toY - y);
    if (length < 2 * ARM) continue;
    const [dx, dy] = [(toX - x) / length, (toY - y) / length];
    for (; until <= length && d.length < 20_000; until += SPACING) {
      const [tipX, tipY] = [x + dx * until, y + dy * until];
      // On a way there and back, two arrowheads that met would look like a cross.
      if (tips.some(([a, b]) => Math.hypot(a - tipX, b - tipY) < 3 * ARM)) continue;
      tips.push([tipX, tipY]);
      d += through([
        [tipX - ARM * (dx * 1.3 + dy), tipY - ARM * (dy * 1.3 - dx)],
        [tipX, tipY],
        [tipX - ARM * (dx * 1.3 - dy), tipY - ARM * (dy * 1.3 + dx)],
      ]);
    }
    [x, y, until] = [toX, toY, until - length];
  }
  return d;
}

/**
 * The rounds of each stop, and of each effect where it ends. A label that would cover another is
 * left out, and those of the selection come first.
 * @param {import("../../display/player/surface.js").Surface} surface
 * @param {Handles} handles
 * @returns {Shape[]}
 */
export function roundLabels(surface, { clusters, effects, selected }) {
  const labels = [
    ...clusters.flatMap(({ id, stops }) =>
      stops.map(({ place, round, effect }, stop) => ({
        key: `${id} stop ${stop}`,
        owners: [id, effect],
        place,
        text: round ? `round ${round}` : "",
      })),
    ),
    ...effects.map(({ id, cluster, target, arrival, start, end }) => ({
      key: id,
      owners: [id, cluster],
      place: target ?? arrival,
      text: start === end ? `round ${start}` : `rounds ${start}–${end}`,
    })),
  ];
  const isChosen = (/** @type {{ owners: string[] }} */ { owners }) =>
    owners.includes(selected ?? "");
  /** @type {{ x: number, y: number, half: number }[]} */
  const taken = [];
  return labels
    .sort((one, other) => Number(isChosen(other)) - Number(isChosen(one)))
    .flatMap((label) => {
      const { key, place, text } = label;
      if (!place || !text) return [];
      const [[across, down], half] = [surface.pixel(place), (text.length * LETTER) / 2];
      const { width, height } = surface.size;
      if (across < 0 || across > width || down < 0 || down > height) return [];
      const x = Math.min(Math.max(across, half + 2), width - half - 2);
      const y = down + 38 < height ? down + 35 : down - 40;
      const covers = taken.some(
        (each) => Math.abs(each.x - x) < each.half + half && Math.abs(each.y - y) < LINE,
      );
      if (covers) return [];
      taken.push({ x, y, half });
      const attributes = { x, y, class: `lm-rounds ${isChosen(label) ? "lm-selected" : ""}` };
      return [{ key: `${key} rounds`, tag: "text", attributes, text }];
    });
}
