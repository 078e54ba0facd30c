// What the player uses of Plotly, and the reel as reel.py packs it.

/** x and y, in a figure's units or in pixels. */
type Place = [number, number];

interface Axis {
  range: number[];
  _offset: number;
  _length: number;
  /** From data to pixels, and back. */
  d2p(value: number): number;
  p2d(pixel: number): number;
  /** The same as `d2p` on a linear axis, and quicker. */
  l2p(value: number): number;
}

// biome-ignore lint/suspicious/noExplicitAny: a trace has hundreds of keys
type Trace = Record<string, any>;

interface Curve {
  x: number[];
  y: number[];
  line: { color: string };
  meta?: string;
}

/** `mass[i]` lies at row `rows[i]` of `x` and `y`, or at row i if there are no `rows`. */
interface HeatTrace {
  meta: { blur: number; x?: number[]; y?: number[]; rows?: number[]; mass?: number[] };
  marker: { colorscale: [number, string][] };
  visible?: boolean | "legendonly";
}

/** An element that Plotly has drawn in. */
interface Plot extends HTMLElement {
  data: Trace[];
  /** The traces with Plotly's defaults filled in, among them a `uid` for each. */
  _fullData: Trace[];
  calcdata: object[][];
  _hoverdata?: object[];
  /** `meta` has the label of "xaxis" and of "yaxis", even where the page has no room for it. */
  // biome-ignore lint/suspicious/noExplicitAny: Plotly's layout has hundreds of keys
  layout: Record<string, any> & { meta: Record<string, string> };
  _fullLayout: {
    xaxis: Axis;
    yaxis: Axis;
    width: number;
    height: number;
    dragmode: string | false;
    images: { source: string }[];
    _plots: { xy: { plot: { select(selector: string): object } } };
    _hoversubplot: string | null;
  };
  on(event: string, listener: (change: object) => void): void;
}

interface PlotlyApi {
  Icons: Record<"home" | "camera" | "disk", object>;
  newPlot(plot: Plot, data: object[], layout: object, config: object): Promise<unknown>;
  react(plot: Plot, data: object[], layout: object, config: object): Promise<unknown>;
  relayout(plot: Plot, change: object): Promise<unknown>;
  restyle(plot: Plot, change: object, traces: number[]): Promise<unknown>;
  Fx: { hover(plot: Plot, place: object): void; unhover(plot: Plot): void };
  downloadImage(figure: object, options: object): Promise<unknown>;
  purge(plot: Plot): void;
}

/** New values for some of a trace's attributes, such as "x" and "marker.size". */
type Attributes = Record<string, unknown>;
/** By the trace's `uid`. */
type Changes = Map<string, Attributes>;
/** The number of a series, by the trace's `uid` and attribute. */
type Swaps = Record<string, Record<string, number>>;

interface PanelSpec {
  name: string;
  title: string;
  /** Plotly's JSON, with stand-ins for the colours of text and background. */
  figure: string;
  about: string;
  colour: string;
  timeline: boolean;
  veil: number;
  labels: Record<string, string>;
  clickable: boolean;
  steady: boolean;
  grow: number;
  least: [number, number];
  swaps: Swaps;
  unfolds: { uid: string; x: number[]; y: number[] }[];
}

interface ColumnSpec {
  panels: PanelSpec[];
  across: number;
  key: Record<string, string>;
  on_top: boolean;
  grow: number;
}

interface Score {
  label: string;
  values: string[];
  tip: string;
  panel: string;
}

interface Frames {
  name: string;
  values: number[];
  counters: string[];
  scores: Score[];
  captions: string[];
  start: number;
  speed: number;
}

interface Reel {
  id: string;
  columns: ColumnSpec[];
  series: ((frame: number) => number[])[];
  frames: Frames | null;
  scene: string;
  linked: boolean;
  height: string;
  ink: string;
  paper: string;
  /** The colours of heat, each with the one for a dark page. */
  dark: Record<string, string>;
}

/** How a page takes part. */
interface Hooks {
  /** What the figures are of, for the titles and names of saved files. */
  subject?: string;
  /** The value to open at. */
  start?(reel: Reel): number | undefined;
  /** Hears where the player has stopped. */
  onRest?(value: number): void;
  /** Hears clicks on a clickable figure. */
  onClick?(place: Place, shift: boolean, pixel: Place): void;
  /** Hears that the frame or the axes have changed. */
  onPaint?(): void;
}

/** What a panel tells its player. */
interface PanelHooks {
  describe(spec: PanelSpec): { subject: string; counter: string; remark: string };
  onScrub(value: number): void;
  /** `pixel` is the width and the height of a pixel, in the figure's units. */
  onClick(place: Place, shift: boolean, pixel: Place): void;
  /** The visitor has zoomed, panned or reset this panel. */
  onZoom(panel: import("./panel.js").Panel): void;
  onMoved(): void;
}

interface Window {
  Plotly: PlotlyApi;
  learnmedianPlotly?: Promise<PlotlyApi>;
  learnmedianOpened?: boolean;
  learnmedianGuardsDownloads?: boolean;
}

/** dashboard/component.py puts this before the script. */
declare const PLOTLY_URL: string;
