/**
 * What passes between the viewer and its two hosts: the playground, and the live page of `cfdg watch --serve`. The viewer
 * is plain JavaScript with checked types, because the command serves these files as they are and must build without Node.
 *
 * The viewer has one `State`, which only `state.js` changes. The address, the widgets and the requests for pictures
 * follow from it. A host tells it which design is open, through `Controls`, and draws for it, through `Host`.
 */

/** A variation code or a seed. */
export interface Chance {
  kind: "v" | "seed";
  text: string;
}

/**
 * A close-up: the place in its middle, in fractions of the whole picture, and how many times closer it is seen. The whole
 * picture is that of `width` × `height` pixels, so that the place is the same in any window and in a download.
 */
export interface View {
  x: number;
  y: number;
  zoom: number;
  width: number;
  height: number;
}

/** What the visitor has chosen. The address, a link and a star each hold one, as the fields of `address.js`. */
export interface Choice {
  chance: Chance;
  /** The generator behind variation codes, unless it is the design's own. */
  generator: string | null;
  /** The sliders that have been moved, by their variables. */
  values: ReadonlyMap<string, number>;
  /** Null for the whole picture. */
  view: View | null;
}

/** Which design is open. That is known before its text has been read, and also if the text has a mistake. */
export interface Design {
  /** What tells it from other designs. Its stars are stored as `favourites.KEY`. */
  key: string;
  /** Its file's name. */
  name: string;
  /** What holds where the address says nothing. */
  chance: Chance;
  generator?: string;
  /** As the setting takes it, with its size. */
  view?: string | null;
  /** The proportions of a download for which only one side is given. */
  size?: [number, number];
  /** What the form for downloads starts with. */
  sheet?: Partial<Sheet>;
  /** What else the host gives each picture, as keys of a project file. */
  work?: { definitions?: string[]; [key: string]: unknown };
}

export interface Variable {
  name: string;
  /** Null if it is not one constant number. */
  value: number | null;
  range: [number, number] | null;
  /** Whether it is worked out from other variables, or by chance. It then has no slider. */
  isDerived?: boolean;
  /** Whether it is written as a hex colour. It then has a colour picker. */
  isColor?: boolean;
}

/** What a text that compiles has to offer. The package's `inspect` gives one. */
export interface Reading {
  variables: Variable[];
  isAnimated: boolean;
  /** Warnings about something else than the picture. */
  warnings?: string[];
}

/** The form for downloads, as its fields hold it. An empty text leaves the setting out. */
export interface Sheet {
  /** A paper or lengths, as the setting `size` takes them, or empty for `width` and `height` in pixels. */
  paper: string;
  width: string;
  height: string;
  dpi: string;
  fit: string;
  margin: string;
  format: string;
  frames: string;
  fps: string;
  bounce: boolean;
}

/** A variable that is played from one value to another. */
export interface Morph {
  name: string;
  from: number;
  to: number;
}

/** The animation that is shown in place of the still picture. */
export interface Motion {
  /** Counted from 1. */
  frame: number;
  /** Where playing goes next: 1 for on, -1 for back, and 0 while it is paused. */
  direction: number;
  morph: Morph | null;
}

export type GridKind = "next" | Picking["kind"];

/** All that the viewer shows. */
export interface State {
  design: Design | null;
  /** Counts the openings of designs. Work that was started in an earlier one is dropped. */
  opening: number;
  /** Counts the texts that have compiled. */
  revision: number;
  /** Of this design's last text that compiled. */
  reading: Reading | null;
  /** Until a text compiles: what the design had for the moved sliders when it was last seen. */
  numbers: Map<string, number>;
  /** Why the latest text has no picture. */
  error: string | null;
  choice: Choice;
  /** False during a drag, which goes into the address only when it ends. */
  isSettled: boolean;
  /** After Stop: the shapes that the picture has, or null if there was nothing to show yet. */
  stop: { shapes: number | null } | null;
  motion: Motion | null;
  highlight: string | null;
  /** The shape that was clicked. */
  hit: Hit | null;
  grid: GridKind | null;
  sheet: Sheet;
  /** What the visitor is told until they close it, or the picture changes. */
  notice: string | null;
}

/** All that can happen to the state. */
export type Action =
  | { type: "open"; design: Design; choice: Choice; numbers?: Map<string, number> }
  | { type: "rename"; key: string; name: string }
  | { type: "read"; reading: Reading }
  | { type: "fail"; message: string }
  | { type: "choose"; choice: Partial<Choice>; isSettled?: boolean }
  | { type: "restore"; recipe: Record<string, unknown> }
  | { type: "stop"; shapes: number | null }
  | { type: "resume" }
  | { type: "play"; morph?: Morph }
  | { type: "pause" }
  | { type: "advance" }
  | { type: "scrub"; frame: number | null }
  | { type: "highlight"; shape: string | null }
  | { type: "trace"; hit: Hit | null }
  | { type: "grid"; kind: GridKind | null }
  | { type: "sheet"; sheet: Partial<Sheet> }
  | { type: "notice"; text: string | null };

export type Dispatch = (action: Action) => void;

/** A picture of the stage, with what it was drawn for. */
export interface Shot {
  state: State;
  settings: Settings;
  picture: Picture;
  milliseconds: number;
}

/** A picture or a film, as options of the package's `draw`. A text is as the command's flag takes it. */
export interface Settings {
  variation?: string;
  seed?: string;
  generator?: string;
  /** As `NAME=VALUE`. */
  definitions: string[];
  size: [number, number] | string;
  format: string;
  view?: string;
  dpi?: number;
  fit?: string;
  margin?: string;
  stopAfter?: number;
  /** The shape whose part lights up. */
  highlight?: string;
  /** With `frame` this is one frame, and without it a whole film. */
  frames?: number;
  frame?: number;
  fps?: number;
  /** As `NAME=A..B`. */
  morph?: string[];
  bounce?: boolean;
}

export interface Picture {
  file: Blob;
  width: number;
  height: number;
  shapes: number;
  warnings: string[];
  isStopped: boolean;
}

/** The shapes that are finished, the share of a picture or film that is painted, or the share of variations compared. */
export type Progress = { shapes: number } | { painted: number } | { compared: number };

/** Work that a host is doing. */
export interface Job<Result> {
  /** It is null if the job was cancelled. It fails with an `Error` whose message is for the visitor. */
  result: Promise<Result | null>;
  /** Asks for the shapes so far. A job that cannot give them may go on, or end as if cancelled. */
  stop(): void;
  /** Ends it at once, in any stage. */
  cancel(): void;
}

/**
 * What a job is for. The viewer has at most one job for each purpose, so a worker for each is enough.
 *
 * While a `view` takes long, the viewer shows it growing by asking for `preview`s with a rising `stopAfter`. Stop keeps
 * the last of those. So a host needs no partial pictures of its own. An `aside` is a star's thumbnail, or `shapeAt`.
 */
export type Purpose = "view" | "preview" | "grid" | "download" | "aside";

/** A statement that drew a shape, or called the rule that did. */
export interface Call {
  /** The shape in whose rule it stands, or null for the call of the start shape. */
  caller: string | null;
  /** As messages name it. */
  file: string;
  /** Both count from 1, and the column in characters. */
  line: number;
  column: number;
  /** How often the chain goes through it. */
  times: number;
  /** The file's whole path, on the live page. */
  path?: string;
}

/** The top shape at a pixel, or null for the background, with its own call and then those above it. */
export interface Hit {
  shape: string | null;
  calls: Call[];
}

/** Which variations the grid wants. */
export interface Picking {
  /** The most different from one another, or the most like that of the settings. */
  kind: "different" | "alike";
  /** How many to compare, counting on from that of the settings. */
  among: number;
  count: number;
}

/**
 * What a page does for the viewer. Each job is for the text that the viewer was last shown. A job keeps the text that it
 * started with, so that an edit does not end a download.
 */
export interface Host {
  /** The formats that can be downloaded, as the setting `format` names them. The viewer knows which are films. */
  formats: string[];
  /** The values of the setting `generator`. */
  generators: string[];
  draw(settings: Settings, purpose: Purpose, onProgress: (progress: Progress) => void): Job<Picture>;
  /** Pixels count from 0 at the top left. */
  shapeAt(settings: Settings, x: number, y: number): Job<Hit>;
  /** Its purpose is `grid`. */
  pick(settings: Settings, picking: Picking, onProgress: (progress: Progress) => void): Job<Chance[]>;
  /** The package's `step`. */
  step(chance: Chance, steps: number): Promise<Chance>;
  /** The shell command that draws this. Without it, the viewer makes one from the settings and the design's name. */
  command?(settings: Settings): Promise<string>;
  /** Shows a statement in the editor. It is called for a clicked shape's own, and for any call that is then clicked. */
  goTo?(call: Call): void;
  /** Is called when the choice of the design with this key has changed and is in the address, so that it can be kept. */
  onChoice?(key: string, choice: Choice): void;
}

/** What a host can tell the viewer, which is `new Viewer(root, host)`. */
export interface Controls {
  /** The current choice. `choiceFields` turns it into fields, for a link or for the storage. */
  readonly choice: Choice;
  /**
   * Starts on a design, with this choice or else with that of the address. Nothing of the last design stays, but a
   * download that is under way. Call it before the text is read.
   */
  open(design: Design, choice?: Choice): void;
  /** Gives the open design another key or name, as when a sample becomes a copy. All else stays. */
  rename(key: string, name: string): void;
  /** Draws the open design's latest text. A number that the text has changed wins over its slider. */
  show(reading: Reading): void;
  /** Shows why the latest text has no picture. This design's last good picture stays, and so does the choice. */
  showError(message: string): void;
  /** Takes the choice from the address, after Back or Forward within one design. */
  followAddress(): void;
  /** Lights up one shape's part of the picture, or none. Stars and downloads are without it. */
  highlight(shape: string | null): void;
  /** Takes the settings of a picture's recipe, as `cfdg info --json` prints it, and says which it could not take. */
  restore(recipe: Record<string, unknown>): void;
  /** Says something over the picture, until the visitor closes it. */
  notify(text: string): void;
}
