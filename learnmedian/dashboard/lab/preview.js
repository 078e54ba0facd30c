// What a gesture will do to the Drift lab's handles, previewed so that it shows at once.
// Python has the last word: lab/gestures.py makes the edit, and its handles replace these.

/**
 * The first frame that a gesture in this round changes.
 * @param {Handles} handles
 * @param {number} round
 */
function firstFrame({ rounds }, round) {
  const frame = rounds.findIndex((each) => each >= round);
  return frame < 0 ? rounds.length - 1 : frame;
}

/**
 * @param {Handles} before
 * @param {Gesture} gesture
 * @returns {Handles} a changed copy
 */
export function preview(before, gesture) {
  if (["undo", "redo"].includes(gesture.do)) return before; // only Python has the history
  const { id, place = [0, 0], stop = 0 } = gesture;
  const handles = { ...before, selected: id ?? null };
  const now = firstFrame(handles, gesture.round ?? 1);
  /** @param {(cluster: ClusterHandle) => Partial<ClusterHandle>} change */
  const withCluster = (change) => ({
    ...handles,
    clusters: handles.clusters.map((each) =>
      each.id === id ? { ...each, ...change(each) } : each,
    ),
  });
  /** @param {Partial<EffectHandle>} change */
  const withEffect = (change) => ({
    ...handles,
    effects: handles.effects.map((each) => (each.id === id ? { ...each, ...change } : each)),
  });
  switch (gesture.do) {
    case "add": {
      const taken = handles.clusters.map((each) => each.number);
      const cluster = {
        id: id ?? "",
        number: taken.reduce((free) => (taken.includes(free) ? free + 1 : free), 1),
        lane: taken.length,
        places: handles.rounds.map(() => place),
        spreads: handles.rounds.map(() => handles.spread),
        halves: [],
        alive: handles.rounds.map((_, frame) => frame >= now),
        stops: [],
        from: null,
      };
      return { ...handles, clusters: [...handles.clusters, cluster] };
    }
    case "place":
      return withCluster(({ places }) => {
        const [dx, dy] = [place[0] - places[now][0], place[1] - places[now][1]];
        return { places: places.map(([x, y], frame) => (frame < now ? [x, y] : [x + dx, y + dy])) };
      });
    case "steer":
      return steered(handles, gesture);
    case "spread":
      return withCluster(({ spreads }) => {
        const factor = (gesture.spread ?? 1) / spreads[now];
        return { spreads: spreads.map((spread, frame) => spread * (frame < now ? 1 : factor)) };
      });
    case "extend":
      return withCluster(({ stops, from, places }) => ({
        stops: [...stops, { place, round: 0, effect: "" }],
        from: from ?? places[now],
      }));
    case "stop":
      return withCluster(({ stops }) => ({
        stops: stops.map((s, i) => (i === stop ? { ...s, place } : s)),
      }));
    case "unstop":
      return withCluster(({ stops }) => ({ stops: stops.filter((_, i) => i !== stop) }));
    case "aim":
      return withEffect({ target: place });
    case "time":
      return withEffect({ start: gesture.start ?? 0, end: gesture.end ?? 0 });
    case "remove":
      return {
        ...handles,
        selected: null,
        clusters: handles.clusters.filter((each) => each.id !== id),
        effects: handles.effects.filter((each) => ![each.id, each.cluster].includes(id ?? "")),
      };
    case "clear":
      return { ...handles, clusters: [], effects: [] };
    default:
      return handles;
  }
}

/**
 * The cluster along its way, and a bar for that. Until it is let go, it waits at the pointer.
 * @param {Handles} handles
 * @param {Gesture} gesture
 * @returns {Handles}
 */
function steered(handles, { id = "", after = 0, way = [], place }) {
  const first = firstFrame(handles, after + 1);
  const clusters = handles.clusters.map((cluster) => {
    if (cluster.id !== id) return cluster;
    const places = cluster.places.map((own, frame) => {
      if (place && frame >= first + way.length - 1) return place;
      const step = way[Math.min(frame - first, way.length - 1)];
      return step ? /** @type {Place} */ ([step[1], step[2]]) : own;
    });
    return { ...cluster, places };
  });
  const [start, end] = [after + 1, way.at(-1)?.[0] ?? after + 1];
  const names = { id: `steered after ${after}`, cluster: id, kind: "Steered", title: "Steered" };
  const bar = { ...names, start, end, target: null, arrival: null };
  return { ...handles, clusters, effects: [...handles.effects, bar] };
}
