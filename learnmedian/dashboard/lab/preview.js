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
      const cluster = {
        id: id ?? "",
        places: handles.rounds.map(() => place),
        spreads: handles.rounds.map(() => handles.spread),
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
    case "spread":
      return withCluster(({ spreads }) => {
        const factor = (gesture.spread ?? 1) / spreads[now];
        return { spreads: spreads.map((spread, frame) => spread * (frame < now ? 1 : factor)) };
      });
    case "extend":
      return withCluster(({ stops, from, places }) => ({
        stops: [...stops, place],
        from: from ?? places[now],
      }));
    case "stop":
      return withCluster(({ stops }) => ({ stops: stops.map((s, i) => (i === stop ? place : s)) }));
    case "unstop":
      return withCluster(({ stops }) => ({ stops: stops.filter((_, i) => i !== stop) }));
    case "aim":
      return withEffect({ target: place });
    case "time":
      return withEffect({ start: gesture.start, end: gesture.end });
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
