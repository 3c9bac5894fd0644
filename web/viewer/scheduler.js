/**
 * Draws the picture that is wanted now, one job at a time.
 *
 * Requests that come during a job replace one another. A short job is left to end, so that a dragged slider shows
 * pictures on its way, and a long one is cancelled. The frames of the current animation are kept.
 * @import { Job, Picture, PictureRequest, Progress, Renderer } from "./types.js"
 * @typedef {object} Listener
 * @property {(progress: Progress) => void} onProgress
 * @property {(picture: Picture, request: PictureRequest, milliseconds: number) => Promise<void>} onPicture
 * @property {(cause: unknown) => void} onError
 * @property {(isBusy: boolean) => void} onBusy
 */

/** Milliseconds for which a job runs before a newer request may cancel it. */
const GRACE = 400;

export class Scheduler {
  #renderer;
  #listener;
  /** @type {{ request: PictureRequest, key: string } | null} */
  #wanted = null;
  /** @type {{ job: Job, key: string, started: number } | null} */
  #running = null;
  #isLooping = false;
  /** What the last request was for, and the pictures that have been drawn of that. */
  #key = "";
  /** @type {Map<number | undefined, Picture>} */
  #frames = new Map();

  /**
   * @param {Renderer} renderer
   * @param {Listener} listener
   */
  constructor(renderer, listener) {
    this.#renderer = renderer;
    this.#listener = listener;
  }

  /**
   * @param {PictureRequest} request
   * @param {string} key Is the same for requests that differ only in their frame's number.
   */
  want(request, key) {
    if (key !== this.#key) this.#frames.clear();
    this.#key = key;
    this.#wanted = { request, key };
    const running = this.#running;
    if (running && running.key !== key) {
      setTimeout(() => this.#running === running && running.job.cancel(), running.started + GRACE - performance.now());
    }
    if (!this.#isLooping) void this.#loop();
  }

  /** Asks the job for the shapes so far. */
  stop() {
    this.#running?.job.stop();
  }

  cancel() {
    this.#wanted = null;
    this.#running?.job.cancel();
  }

  async #loop() {
    this.#isLooping = true;
    while (this.#wanted) {
      const { request, key } = this.#wanted;
      this.#wanted = null;
      const started = performance.now();
      try {
        const picture = this.#frames.get(request.frame?.number) ?? (await this.#draw(request, key, started));
        if (!picture) continue;
        if (key === this.#key) this.#frames.set(request.frame?.number, picture);
        await this.#listener.onPicture(picture, request, performance.now() - started);
      } catch (cause) {
        if (key === this.#key) this.#listener.onError(cause);
      }
    }
    this.#isLooping = false;
  }

  /**
   * @param {PictureRequest} request
   * @param {string} key
   * @param {number} started
   */
  async #draw(request, key, started) {
    const job = this.#renderer.draw(request, "view", this.#listener.onProgress);
    this.#running = { job, key, started };
    this.#listener.onBusy(true);
    try {
      return await job.picture;
    } finally {
      this.#running = null;
      this.#listener.onBusy(false);
    }
  }
}
