/** A swatch before each colour in the text, which opens the browser's colour picker. */

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate, WidgetType } from "@codemirror/view";
import type { Color } from "cfdg";

import { element } from "../../viewer/dom.js";
import { reasonOf } from "../workers/remote.js";
import type { Context } from "./context.js";
import { toChanges, toOffsets, toPosition } from "./places.js";

/** Milliseconds without a keystroke after which the swatches follow. */
const TYPING_PAUSE = 200;
const MOST_SWATCHES = 2000;

function toHex({ red, green, blue }: Color): string {
  return `#${[red, green, blue].map((part) => Math.round(255 * part).toString(16).padStart(2, "0")).join("")}`;
}

function fromHex(hex: string, alpha: number): Color {
  const part = (at: number): number => parseInt(hex.slice(at, at + 2), 16) / 255;
  return { red: part(1), green: part(3), blue: part(5), alpha };
}

type OnPick = (view: EditorView, swatch: HTMLElement, color: Color) => void;

class SwatchWidget extends WidgetType {
  readonly #color: Color;
  readonly #onPick: OnPick;

  constructor(color: Color, onPick: OnPick) {
    super();
    this.#color = color;
    this.#onPick = onPick;
  }

  override eq(other: SwatchWidget): boolean {
    return toHex(other.#color) === toHex(this.#color) && other.#color.alpha === this.#color.alpha;
  }

  toDOM(view: EditorView): HTMLElement {
    const hex = toHex(this.#color);
    const swatch = element("button", { type: "button", className: "swatch", title: "Pick a colour", ariaLabel: `Colour ${hex}`, tabIndex: -1 });
    swatch.style.background = hex;
    swatch.onclick = () => this.#onPick(view, swatch, this.#color);
    return swatch;
  }
}

const setSwatches = StateEffect.define<DecorationSet>();

const field = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(setSwatches))?.value ?? old.map(changes),
  provide: (own) => EditorView.decorations.from(own),
});

/** Keeps the swatches up to date, and writes what is picked into the text. It lasts while one design is open. */
class Picker {
  /** One input serves all swatches, as each is replaced when its colour changes, which would close the picker. */
  readonly #input = element("input", { type: "color", id: "picker", ariaLabel: "The picked colour", tabIndex: -1 });
  readonly #view: EditorView;
  readonly #context: Context;
  readonly #onPick: OnPick;
  /** Where the colour that is being picked starts, and its alpha, which the picker lacks. */
  #target = { offset: 0, alpha: 1 };
  #wanted: string | null = null;
  #isWriting = false;
  #isDestroyed = false;
  #timer = 0;

  constructor(view: EditorView, context: Context, onPick: OnPick) {
    this.#view = view;
    this.#context = context;
    this.#onPick = onPick;
    this.#input.oninput = this.#input.onchange = () => void this.#write();
    void context.isIdle.then(() => this.#find());
  }

  update({ docChanged, changes }: ViewUpdate): void {
    if (!docChanged) return;
    this.#target.offset = changes.mapPos(this.#target.offset, -1);
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#context.isIdle.then(() => this.#find()), TYPING_PAUSE);
  }

  destroy(): void {
    this.#isDestroyed = true;
    clearTimeout(this.#timer);
    this.#input.remove();
  }

  open(swatch: HTMLElement, color: Color): void {
    this.#target = { offset: this.#view.posAtDOM(swatch), alpha: color.alpha };
    const [{ left, top }, editor] = [swatch.getBoundingClientRect(), this.#view.dom.getBoundingClientRect()];
    Object.assign(this.#input.style, { left: `${left - editor.left}px`, top: `${top - editor.top}px` });
    this.#input.value = toHex(color);
    this.#view.dom.append(this.#input);
    // The picker opens where the input was last laid out.
    this.#input.getBoundingClientRect();
    this.#input.click();
  }

  async #find(): Promise<void> {
    const { doc } = this.#view.state;
    // Swatches are an extra, so without the part of the library that finds them the text simply has none.
    const found = await this.#context.tools.call("colors", [this.#context.source(doc)]).catch(() => []);
    if (this.#isDestroyed || doc !== this.#view.state.doc) return;
    const widgets = found.slice(0, MOST_SWATCHES).map(({ range, color }) =>
      Decoration.widget({ widget: new SwatchWidget(color, this.#onPick), side: 1 }).range(toOffsets(doc, range).from));
    this.#view.dispatch({ effects: setSwatches.of(Decoration.set(widgets, true)) });
  }

  /** Writes the latest colour, with one question under way at a time. */
  async #write(): Promise<void> {
    this.#wanted = this.#input.value;
    if (this.#isWriting) return;
    this.#isWriting = true;
    try {
      while (this.#wanted !== null && !this.#isDestroyed) {
        const { doc } = this.#view.state;
        const color = fromHex(this.#wanted, this.#target.alpha);
        this.#wanted = null;
        const edits = await this.#context.tools.call("recolor", [this.#context.source(doc), toPosition(doc, this.#target.offset), color]);
        if (this.#isDestroyed || doc !== this.#view.state.doc) continue;
        const changes = toChanges(doc, edits);
        if (!changes.apply(doc).eq(doc)) this.#view.dispatch({ changes, userEvent: "input.type" });
      }
    } catch (cause) {
      this.#context.tell({ text: `The colour cannot be changed: ${reasonOf(cause)}`, isError: true });
    }
    this.#isWriting = false;
  }
}

export function swatches(context: Context): Extension {
  const plugin: ViewPlugin<Picker> = ViewPlugin.define((view) => new Picker(view, context, (own, ...picked) => own.plugin(plugin)?.open(...picked)));
  return [field, plugin];
}
