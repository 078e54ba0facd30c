// The shapes on the Drift lab's map: each cluster with its rim, its way and its stops.

import { clamp } from "../../display/player/dom.js";
import { circle, through } from "../../display/player/surface.js";

/** The rim is this many standard deviations out, and so holds 86% of a cluster's points. */
const RIM = 2;
const WAY_POINTS = 300;

/**
 * @param {import("./lab.js").Lab} lab
 * @param {import("../../display/player/surface.js").Surface} surface
 * @param {Handles} handles
 * @returns {Shape[]}
 */
export function mapShapes(lab, surface, handles) {
  const frame = Math.min(lab.player.frame, handles.rounds.length - 1);
  const pixel = (/** @type {Place} */ place) => surface.pixel(place);
  /**
   * A grip whose gesture says where it was put.
   * @param {string} label
   * @param {Place} at
   * @param {Gesture} gesture
   */
  const placed = (label, at, gesture) => {
    const grip = lab.grip(label, at, gesture.id, (place) => ({ ...gesture, place }));
    grip.nudge = ([dx, dy]) => grip.move(surface.inView([at[0] + dx, at[1] + dy]));
    return grip;
  };

  /**
   * @param {ClusterHandle} cluster
   * @param {string} name
   * @param {string} state
   * @returns {Shape[]}
   */
  function body({ id, places, spreads }, name, state) {
    const [at, spread] = [places[frame], spreads[frame]];
    /** @type {Place} */
    const east = [at[0] + RIM * spread, at[1]];
    const [x, y] = pixel(at);
    const reach = pixel(east)[0] - x;
    const ring = Math.max(reach, 13) + 4;
    const rim = lab.grip(`Rim of ${name}`, east, id, (place) => {
      const wanted = Math.hypot(place[0] - at[0], place[1] - at[1]) / RIM;
      return { do: "spread", id, spread: clamp(wanted, 0.2, 50) };
    });
    rim.isRim = true;
    rim.nudge = ([dx, dy]) => rim.move([Math.max(east[0] + (dx + dy) / 2, at[0]), at[1]]);
    const grip = placed(name, at, { do: "place", id });
    const label = { x, y: y - Math.max(reach, 8) - 5, class: `lm-number ${state}` };
    return [
      {
        key: `${id} outline`,
        tag: "circle",
        attributes: circle([x, y], reach, `lm-outline ${state}`),
      },
      { key: `${id} number`, tag: "text", attributes: label, text: name.replace("Cluster ", "") },
      {
        key: `${id} rim`,
        tag: "circle",
        layer: 1,
        attributes: circle([x, y], ring, "lm-rim"),
        grip: rim,
      },
      {
        key: id,
        tag: "circle",
        layer: 3,
        attributes: circle([x, y], Math.min(ring - 5, 30), `lm-body ${state}`),
        grip,
      },
    ];
  }

  /**
   * @param {ClusterHandle} cluster
   * @param {string} name
   * @param {string} state
   * @returns {Shape[]}
   */
  function way({ id, places, stops, from }, name, state) {
    const stride = Math.ceil(places.length / WAY_POINTS);
    const passed = places.filter((_, i) => i % stride === 0 || i === places.length - 1);
    const plan = from && stops.length ? through([from, ...stops].map(pixel)) : "";
    return [
      {
        key: `${id} way`,
        tag: "path",
        attributes: { d: through(passed.map(pixel)), class: `lm-way ${state}` },
      },
      { key: `${id} plan`, tag: "path", attributes: { d: plan, class: "lm-plan" } },
      ...stops.map((at, stop) => {
        const grip = placed(`Stop ${stop + 1} of ${name}`, at, { do: "stop", id, stop });
        grip.remove = () => lab.send({ do: "unstop", id, stop });
        grip.click = () => lab.select(id, stop);
        const isChosen = id === handles.selected && stop === lab.stop;
        const attributes = circle(pixel(at), 6, `lm-stop ${state} ${isChosen ? "lm-chosen" : ""}`);
        return { key: `${id} stop ${stop}`, tag: "circle", layer: 2, attributes, grip };
      }),
    ];
  }

  /**
   * The plus beside the selected cluster, or beside its last stop, from which a stop is pulled.
   * @param {ClusterHandle} cluster
   * @param {string} name
   * @returns {Shape[]}
   */
  function plus({ id, places, spreads, stops }, name) {
    const last = stops.at(-1) ?? places[frame];
    const unit = pixel([1, 0])[0] - pixel([0, 0])[0];
    const away = (stops.length ? 0 : Math.min(RIM * spreads[frame], 40 / unit)) + 26 / unit;
    const side = surface.inView([last[0] + 2 * away, 0])[0] < last[0] + 2 * away ? -1 : 1;
    /** @type {Place} */
    const at = [last[0] + side * away, last[1]];
    const grip = lab.grip(`Add a stop to ${name}`, at, id, (place) => ({
      do: "extend",
      id,
      place,
    }));
    grip.remove = undefined;
    grip.click = () => lab.extend(id, at);
    const [x, y] = pixel(at);
    const cross = `M${x - 4} ${y}h8M${x} ${y - 4}v8`;
    return [
      {
        key: `${id} plus`,
        tag: "circle",
        layer: 3,
        attributes: circle([x, y], 8, "lm-plus"),
        grip,
      },
      { key: `${id} cross`, tag: "path", layer: 3, attributes: { d: cross, class: "lm-cross" } },
    ];
  }

  const clusters = handles.clusters.flatMap((cluster, index) => {
    const [name, isSelected] = [`Cluster ${index + 1}`, cluster.id === handles.selected];
    const state = `${isSelected ? "lm-selected" : ""} ${cluster.alive[frame] ? "" : "lm-idle"}`;
    const shapes = [...way(cluster, name, state), ...body(cluster, name, state)];
    return isSelected ? [...shapes, ...plus(cluster, name)] : shapes;
  });
  const targets = handles.effects.flatMap(({ id, cluster, title, target }) => {
    const now = handles.clusters.find((each) => each.id === cluster)?.places[frame];
    const isUnderIt = `${now}` === `${target}` && id !== handles.selected;
    if (!target || isUnderIt) return [];
    const state = id === handles.selected ? "lm-selected lm-chosen" : "";
    const grip = placed(`End of the way: ${title}`, target, { do: "aim", id });
    const attributes = circle(pixel(target), 6, `lm-stop ${state}`);
    return [{ key: id, tag: "circle", layer: 2, attributes, grip }];
  });
  return [...clusters, ...targets];
}
