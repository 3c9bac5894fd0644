/**
 * Showing a slow picture while it grows. Each preview is the same picture stopped after more shapes, drawn beside it. The
 * numbers grow by a factor, so all previews together cost little more than the last.
 * @import { Host, Job, Picture, Progress, Settings, Shot, State } from "./types.js"
 */

/** Milliseconds that a picture takes before it gets previews. */
const PATIENCE = 700;
/** Milliseconds between two looks at whether there are enough new shapes. */
const INTERVAL = 200;
/** The shapes of the first preview. They are the largest, and may be slow to paint. */
const FIRST = 100;
/** How many times more shapes the next preview has, if the last took less than `QUICK` milliseconds and if not. */
const GROWTH = { quick: 10, slow: 3 };
const QUICK = 400;
/** More shapes would take memory that the picture itself may need. */
const MOST_SHAPES = 2_500_000;

export class Previews {
  /** @type {Shot | null} */
  last = null;
  /** Whether the picture itself has come to its painting. */
  isPainting = false;
  #host;
  #request;
  #onPreview;
  /** The shapes that the picture itself has finished. */
  #finished = 0;
  /** @type {Job<Picture> | null} */
  #job = null;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #hasEnded = false;

  /**
   * @param {Host} host
   * @param {{ state: State, settings: Settings }} request The picture's own.
   * @param {(shot: Shot) => Promise<void>} onPreview
   */
  constructor(host, request, onPreview) {
    this.#host = host;
    this.#request = request;
    this.#onPreview = onPreview;
  }

  start() {
    this.#timer = setTimeout(() => void this.#draw(), PATIENCE);
  }

  /** @param {Progress} progress */
  follow(progress) {
    if ("shapes" in progress) this.#finished = progress.shapes;
    else this.isPainting = true;
  }

  end() {
    this.#hasEnded = true;
    clearTimeout(this.#timer);
    this.#job?.cancel();
  }

  async #draw() {
    const shown = this.last?.settings.stopAfter ?? 0;
    const planned = this.last ? shown * GROWTH[this.last.milliseconds < QUICK ? "quick" : "slow"] : FIRST;
    // A preview with more shapes than the picture has so far would come no sooner than that.
    const stopAfter = Math.min(planned, MOST_SHAPES, this.isPainting ? Infinity : this.#finished);
    if (2 * shown >= MOST_SHAPES) return;
    if (stopAfter > 2 * shown) {
      const [{ state }, started] = [this.#request, performance.now()];
      const settings = { ...this.#request.settings, stopAfter };
      this.#job = this.#host.draw(settings, "preview", () => {});
      // The picture itself meets the same failure, and reports it.
      const picture = await this.#job.result.catch(() => null);
      this.#job = null;
      if (this.#hasEnded || !picture?.isStopped) return;
      await this.#onPreview((this.last = { state, settings, picture, milliseconds: performance.now() - started }));
    }
    if (!this.#hasEnded) this.#timer = setTimeout(() => void this.#draw(), INTERVAL);
  }
}
