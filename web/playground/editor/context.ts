/** What the editor needs of the playground. */

import type { Text } from "@codemirror/state";

import type { Action, Notice, State } from "../state.js";
import type { Source } from "../workers/messages.js";
import type { Remote } from "../workers/remote.js";

export interface Context {
  /** The worker for what must follow each keystroke. */
  reader: Remote;
  /** The worker for what takes longer, or needs the full build of the library. */
  tools: Remote;
  /** Settles when the first picture has come, so that a download no longer delays it. */
  isIdle: Promise<void>;
  state(): State;
  dispatch(action: Action): void;
  tell(notice: Notice): void;
  /** The open design with this text. */
  source(doc: Text): Source;
  /** Lights up a shape's part of the picture, or none. */
  highlight(shape: string | null): void;
}
