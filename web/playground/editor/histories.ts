/** The undo history and the caret of each own design, for when it is opened again, also after a reload. */

import { historyField } from "@codemirror/commands";
import { EditorState, type Extension } from "@codemirror/state";

import { keysAfter, load, store } from "../../viewer/storage.js";

/** The storage is for designs first. Only so many histories are in it, each cut to so many characters. */
const MOST_STORED = 12;
const MOST_CHARACTERS = 40_000;

/** FNV-1a, which tells whether a stored history still fits the text. */
function hash(text: string): number {
  let sum = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) sum = Math.imul(sum ^ text.charCodeAt(index), 0x01000193);
  return sum;
}

function storeHistory(id: string, state: EditorState): void {
  const { doc, selection, history } = state.toJSON({ history: historyField }) as { doc: string; selection: object; history: Record<"done" | "undone", unknown[]> };
  while (JSON.stringify(history).length > MOST_CHARACTERS) {
    // Both lists start with the steps that are farthest from now.
    const longer = history.done.length > history.undone.length ? history.done : history.undone;
    longer.splice(0, Math.ceil(longer.length / 4));
  }
  const timeOf = (other: string): number => Number(load(`history.${other}`)?.["time"]) || 0;
  const others = keysAfter("history.").filter((other) => other !== id).sort((first, second) => timeOf(second) - timeOf(first));
  for (const oldest of others.slice(MOST_STORED - 1)) store(`history.${oldest}`, null);
  store(`history.${id}`, { time: Date.now(), hash: hash(doc), selection, history });
}

export class Histories {
  readonly #extensions: Extension;
  /** Whole histories, of the designs that have been open in this tab. */
  readonly #states = new Map<string, EditorState>();

  constructor(extensions: Extension) {
    this.#extensions = extensions;
  }

  /** `isStored` tells whether the storage has this text, without which a history there is of no use. */
  keep(id: string, state: EditorState, isStored: boolean): void {
    const before = this.#states.get(id);
    this.#states.set(id, state);
    if (isStored && before?.doc !== state.doc) storeHistory(id, state);
  }

  /** The editor as it was left with an own design, whose text may have changed since. Any other starts anew. */
  restore(id: string | null, doc: string): EditorState {
    const config = { extensions: this.#extensions };
    if (id === null) return EditorState.create({ doc, ...config });
    const state = this.#states.get(id) ?? this.#load(id, doc) ?? EditorState.create({ doc, ...config });
    this.#states.set(id, state);
    return state;
  }

  #load(id: string, doc: string): EditorState | null {
    const record = load(`history.${id}`);
    if (record?.["hash"] !== hash(doc)) return null;
    try {
      return EditorState.fromJSON({ ...record, doc }, { extensions: this.#extensions }, { history: historyField });
    } catch {
      // A damaged history must not keep the design shut.
      return null;
    }
  }
}
