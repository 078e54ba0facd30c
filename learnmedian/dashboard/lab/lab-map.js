// The shapes on the Drift lab's map: each cluster with its rim and its stops.

import { clamp } from "../../display/player/dom.js";
import { circle } from "../../display/player/surface.js";
import { roundLabels, wayShapes } from "./lab-ways.js";

/** The rim is this many standard deviations out, and so holds 86% of a cluster's points. */
const RIM = 2;
/** Of grips that overlap, that of the higher layer is dragged. An idle cluster has no points. */
const LAYER = { idle: 1, rim: 2, stop: 3, body: 4, highlighted: 5 };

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
  function body({ id, number, places, spreads, halves, alive }, name, state) {
    const [at, spread] = [places[frame], spreads[frame]];
    /** @type {Place} */
    const east = [at[0] + RIM * spread, at[1]];
    const [x, y] = pixel(at);
    const reach = pixel(east)[0] - x;
    const outer = Math.max(reach, 13) + 4;
    const rim = lab.grip(`Rim of ${name}`, east, id, (place) => {
      const wanted = Math.hypot(place[0] - at[0], place[1] - at[1]) / RIM;
      return { do: "spread", id, spread: clamp(wanted, 0.2, 50) };
    });
    rim.isRim = true;
    rim.nudge = ([dx, dy]) => rim.move([Math.max(east[0] + (dx + dy) / 2, at[0]), at[1]]);
    const grip = placed(name, at, { do: "place", id });
    // The map reaches little past y = 100, so up there the number goes below its cluster.
    const clear = Math.max(reach, 8) + 5;
    const isAtTop = y - clear < pixel([at[0], 100])[1];
    const label = { x, y: isAtTop ? y + clear + 10 : y - clear, class: `lm-number ${state}` };
    const [dx, dy] = halves[frame] ?? [0, 0];
    const parts = (dx || dy ? [-1, 1] : []).map((side, half) => ({
      key: `${id} half ${half}`,
      tag: "circle",
      layer: LAYER.rim,
      attributes: circle(pixel([at[0] + side * dx, at[1] + side * dy]), outer, `lm-body ${state}`),
      grip: { ...grip, label: `Half ${half + 1} of ${name}` },
    }));
    return [
      ...parts,
      {
        key: `${id} outline`,
        tag: "circle",
        attributes: circle([x, y], reach, `lm-outline ${state}`),
      },
      { key: `${id} number`, tag: "text", attributes: label, text: `${number}` },
      {
        key: `${id} rim`,
        tag: "circle",
        layer: alive[frame] ? LAYER.rim : LAYER.idle,
        attributes: circle([x, y], outer, "lm-rim"),
        grip: rim,
      },
      {
        key: id,
        tag: "circle",
        layer: alive[frame] ? LAYER.body : LAYER.idle,
        attributes: circle([x, y], Math.min(outer - 5, 30), `lm-body ${state}`),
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
  function stopsOf({ id, stops }, name, state) {
    return stops.map(({ place, effect }, stop) => {
      const grip = placed(`Stop ${stop + 1} of ${name}`, place, { do: "stop", id, stop });
      grip.remove = () => lab.send({ do: "unstop", id, stop });
      grip.click = () => lab.select(id, stop);
      const isChosen =
        handles.selected === effect || (handles.selected === id && stop === lab.stop);
      return ring(`${id} stop ${stop}`, grip, isChosen, state);
    });
  }

  /**
   * A stop, or the end of an effect's way. A chosen one is highlighted, and lies over all else.
   * @param {string} key
   * @param {Grip} grip
   * @param {boolean} isChosen
   * @returns {Shape}
   */
  function ring(key, grip, isChosen, state = "") {
    const kind = `lm-stop ${isChosen ? "lm-selected lm-chosen" : state}`;
    const layer = isChosen ? LAYER.highlighted : LAYER.stop;
    return {
      key,
      tag: "circle",
      layer,
      attributes: circle(pixel(grip.at), isChosen ? 8 : 6, kind),
      grip,
    };
  }

  /**
   * The plus beside the selected cluster, or beside its last stop, from which a stop is pulled.
   * @param {ClusterHandle} cluster
   * @param {string} name
   * @returns {Shape[]}
   */
  function plus({ id, places, spreads, stops }, name) {
    const last = stops.at(-1)?.place ?? places[frame];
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
        layer: LAYER.highlighted,
        attributes: circle([x, y], 8, "lm-plus"),
        grip,
      },
      {
        key: `${id} cross`,
        tag: "path",
        layer: LAYER.highlighted,
        attributes: { d: cross, class: "lm-cross" },
      },
    ];
  }

  const clusters = handles.clusters.flatMap((cluster) => {
    const [name, isSelected] = [`Cluster ${cluster.number}`, cluster.id === handles.selected];
    const state = `${isSelected ? "lm-selected" : ""} ${cluster.alive[frame] ? "" : "lm-idle"}`;
    const shapes = [
      ...wayShapes(surface, cluster, state),
      ...stopsOf(cluster, name, state),
      ...body(cluster, name, state),
    ];
    // While the run plays, a hand that reaches for the cluster must not catch its plus.
    return isSelected && !lab.player.playing ? [...shapes, ...plus(cluster, name)] : shapes;
  });
  const targets = handles.effects.flatMap(({ id, cluster, title, target }) => {
    const now = handles.clusters.find((each) => each.id === cluster)?.places[frame];
    // Unless it is selected, it must not catch a hand that reaches for a cluster.
    const isInTheWay = lab.player.playing || `${now}` === `${target}`;
    if (!target || (isInTheWay && id !== handles.selected)) return [];
    const grip = placed(`End of the motion: ${title}`, target, { do: "aim", id });
    return [ring(id, grip, id === handles.selected)];
  });
  return [...clusters, ...targets, ...(surface.isCopy ? [] : roundLabels(surface, handles))];
}
