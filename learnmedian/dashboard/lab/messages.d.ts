// What the Drift lab's scripts and Python send each other.

/** lab/handles.py makes these. Lists of places, spreads and the like have an entry for each frame. */
interface Handles {
  rounds: number[];
  clusters: ClusterHandle[];
  effects: EffectHandle[];
  selected: string | null;
  /** The spread of a new cluster. */
  spread: number;
  canUndo: boolean;
  canRedo: boolean;
}

interface ClusterHandle {
  id: string;
  number: number;
  /** Its row of the timeline, from 0. */
  lane: number;
  places: Place[];
  spreads: number[];
  /** The offset of either half in each frame, if it ever splits. */
  halves: Place[];
  alive: boolean[];
  /** Where its path starts, and the stops. */
  from: Place | null;
  stops: { place: Place; round: number; effect: string }[];
}

interface EffectHandle {
  id: string;
  cluster: string;
  kind: string;
  title: string;
  start: number;
  end: number;
  /** Where it takes its cluster, if that can be dragged. */
  target: Place | null;
  /** Where its cluster is when it ends, if it moves the cluster and has no stops. */
  arrival: Place | null;
}

/** lab/gestures.py says what each does. */
interface Gesture extends Message {
  id?: string;
  round?: number;
  place?: Place;
  spread?: number;
  stop?: number;
  start?: number;
  end?: number;
  /** The last round before a cluster was steered, and its way since. */
  after?: number;
  way?: Way;
}

/** [round, x, y] for each frame that has been steered. */
type Way = [number, number, number][];

/** An effect's bar, in pixels. */
interface Bar {
  effect: EffectHandle;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Hashes of what a reel or a patch is of, and of what the two must share to be shown together. */
interface Labels {
  shows: string;
  fits: string;
}

/** display/figures/lab.py makes these. Lists have an entry for each of the patch's frames. */
interface Patch {
  length: number;
  /** By the name of each map. */
  panels: Record<string, Swaps>;
  series: Reel["series"];
  scores: Score[];
  /** By the `uid` of each learner's curve in the chart of losses. */
  losses: Record<string, number[]>;
  /** By the panels' names, titles to show in place of their own. */
  titles: Record<string, string>;
  caption: string;
}

/** What lab/answers.py sends in each run of the page. */
interface News extends Labels {
  handles: Handles;
  ack: ComponentExtras["ack"];
  patch?: Patch;
}

/** Its answer to a step of steering: a patch of the frames after the `known` ones, or a problem. */
interface Step {
  drag: string;
  known: number;
  patch?: Patch;
  problem: string;
}

interface Channel {
  news?: News;
  ask(step: Gesture & { drag: string; known: number }): void;
  onNews?(news: News): void;
  onStep?(step: Step): void;
}

interface Window {
  learnmedianChannel?: Channel;
}
