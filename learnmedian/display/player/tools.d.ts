// The tools: what they draw, what Python gives them, and what they say back.

/** What Python gives a tool. */
interface ToolData {
  name: string;
  key: string;
}

/** What every host is sent after the reel. */
interface Extras {
  tool: ToolData | null;
  /** What the figures are of, for the titles and names of saved files. */
  subject: string;
  /** The setting in the address where the browser keeps the slider's position, or "". */
  position: string;
}

/** What component.py sends. */
interface ComponentExtras extends Extras {
  links: [number[], string][];
  ack: { sender: string; number: number };
  /** The settings that a bare address stands for. */
  opening: Record<string, string>;
  /** Whether to start playing, if the visit begins here with a bare address. */
  autoplays: boolean;
}

/** What a host tells its page. */
interface HostHooks {
  /** The reel is on screen, and the tool is about to be updated. */
  onDrawn?(): void;
  /** A linked reel has stopped at this round. */
  onRound?(round: number): void;
  /** A click on a clickable figure that has no tool. */
  onClick?(place: Place, pixel: Place): void;
}

interface Message {
  do: string;
  [detail: string]: unknown;
}

/** How a tool sends messages to the page that hosts it. */
interface Sender {
  /** Tells this player from all others. */
  sender: string;
  /** Those that the host has yet to answer. */
  pending: Message[];
  send(message: Message): void;
  acknowledge(heard: ComponentExtras["ack"]): void;
}

/** A tool lasts while its name and key stay the same. */
interface Tool {
  update(data: unknown): void;
  draw(): void;
  click?(place: Place, shift: boolean): void;
  remove(): void;
}

/** An SVG element, in pixels from the corner of the axes. */
interface Shape {
  key: string;
  tag: string;
  layer?: number;
  attributes: Record<string, string | number>;
  text?: string;
  /** A tooltip. */
  tip?: string;
  grip?: Grip;
}

interface Grip {
  label: string;
  at: Place;
  /** A rim goes to the pointer itself, wherever on it the drag began. */
  isRim?: boolean;
  /** Whether it may be moved out of view. */
  isFree?: boolean;
  move(place: Place): void;
  /** The arrow keys, as steps right and up. */
  nudge?(by: Place): void;
  drop?(isWanted: boolean): void;
  click?(): void;
  remove?(): void;
}

/** What can be pointed at in a stage. */
interface Marks {
  key: string;
  panel: string;
  noun: string;
  places: Place[];
  chosen: number;
}
