/**
 * Draws the picture that the state asks for, one job at a time.
 *
 * Requests that come during a job replace one another. A short job is left to end, so that a dragged slider shows
 * pictures on its way, and a long one is cancelled. The frames of the current animation are kept.
 * @import { Host, Job, Picture, Progress, Settings, Shot, State } from "./types.js"
 * @typedef {object} Listener
 * @property {(progress: Progress) => void} onProgress
 * @property {(shot: Shot) => Promise<void>} onShot The wanted picture, or one on the way to it.
 * @property {(shot: Shot) => Promise<void>} onPreview
 * @property {(shapes: number | null) => void} onStop
 * @property {(cause: unknown) => void} onError
 * @property {(isBusy: boolean) => void} onBusy
 * @typedef {{ state: State, settings: Settings, key: string }} Request Requests with one key differ only in their frames.
 * @typedef {{ request: Request, job: Job<Picture>, previews: Previews, started: number, isDropped: boolean, isStopping: boolean }} Running
 */

import { Previews } from "./previews.js";
import { stageSettings } from "./settings.js";
import { identity, isDrawable } from "./state.js";

/** Milliseconds for which a job runs before a newer request may cancel it. */
const GRACE = 400;
/** Milliseconds for which Stop waits for the shapes so far, if there is no preview to keep. */
const STOPPING_TIME = 1000;
/** The most bytes of frames that are kept. */
const MOST_KEPT = 256 * 2 ** 20;

/**
 * @param {State} state
 * @param {Settings} settings
 */
const keyOf = (state, settings) => JSON.stringify([state.revision, Object.entries({ ...settings, frame: 0 }).sort()]);

export class Scheduler {
  #host;
  #listener;
  /** @type {Request | null} The last request, and the same while it waits. */
  #last = null;
  /** @type {Request | null} */
  #waiting = null;
  /** @type {Running | null} */
  #running = null;
  #isLooping = false;
  /** @type {{ key: string, bytes: number, frames: Map<number | undefined, Shot> }} */
  #kept = { key: "", bytes: 0, frames: new Map() };
  /** What the last picture showed, apart from its view. Another look at that needs no previews. */
  #subject = "";

  /**
   * @param {Host} host
   * @param {Listener} listener
   */
  constructor(host, listener) {
    this.#host = host;
    this.#listener = listener;
  }

  /**
   * Asks for the state's picture, unless that is the last one that was asked for.
   * @param {State} state
   * @param {[number, number]} size
   */
  follow(state, size) {
    const isWanted = isDrawable(state) && state.stop?.shapes !== null;
    if (!isWanted || state.opening !== this.#last?.state.opening) this.#cancel();
    if (!isWanted) return;
    const settings = stageSettings(state, size);
    const key = keyOf(state, settings);
    if (key === this.#last?.key && settings.frame === this.#last.settings.frame) return;
    this.#last = this.#waiting = { state, settings, key };
    const running = this.#running;
    // Stop was meant for the last request.
    if (running?.isStopping) this.#drop(running);
    else if (running && running.request.key !== key) {
      running.previews.end();
      setTimeout(() => this.#running === running && this.#drop(running), running.started + GRACE - performance.now());
    }
    if (!this.#isLooping) void this.#loop();
  }

  /** Ends the work at once. No picture of it is shown. */
  #cancel() {
    this.#last = this.#waiting = null;
    if (this.#running) this.#drop(this.#running);
  }

  /** Ends the work with what there is: the last preview, or else the shapes so far if they come soon. */
  stop() {
    const running = this.#running;
    if (!running || running.isStopping) return;
    const { previews, job, request } = running;
    previews.end();
    if (request !== this.#last || request.settings.frame) return this.#listener.onStop(null);
    if (previews.last) {
      this.#drop(running);
      return void this.#deliver(request, previews.last);
    }
    // Painting cannot be cut short, and a part of the picture would be no better than the whole that is shown.
    if (previews.isPainting || this.#isShown(request.state)) return this.#listener.onStop(null);
    running.isStopping = true;
    job.stop();
    setTimeout(() => this.#running === running && request === this.#last && this.#listener.onStop(null), STOPPING_TIME);
  }

  /** @param {State} state */
  #isShown(state) {
    return identity(state, { view: null }) === this.#subject;
  }

  /** @param {Running} running */
  #drop(running) {
    running.isDropped = true;
    running.previews.end();
    running.job.cancel();
  }

  async #loop() {
    this.#isLooping = true;
    while (this.#waiting) {
      const request = this.#waiting;
      this.#waiting = null;
      try {
        const kept = this.#kept.key === request.key ? this.#kept.frames.get(request.settings.frame) : null;
        const shot = kept ?? (await this.#draw(request));
        if (shot) await this.#deliver(request, shot);
      } catch (cause) {
        if (request.key === this.#last?.key) this.#listener.onError(cause);
      }
    }
    this.#isLooping = false;
    this.#listener.onBusy(false);
  }

  /**
   * Keeps a picture, and passes it on. One that Stop has cut short is kept as what the stopped state will ask for.
   * @param {Request} request
   * @param {Shot} shot
   */
  async #deliver(request, shot) {
    const { isStopped, file } = shot.picture;
    if (shot.settings.stopAfter !== undefined && shot.settings.stopAfter !== request.settings.stopAfter) {
      const state = { ...shot.state, stop: { shapes: shot.settings.stopAfter } };
      this.#kept = { key: keyOf(state, shot.settings), bytes: 0, frames: new Map([[undefined, { ...shot, state }]]) };
      if (request === this.#last) this.#listener.onStop(shot.settings.stopAfter);
      return;
    }
    if (this.#kept.key !== request.key) this.#kept = { key: request.key, bytes: 0, frames: new Map() };
    if (!this.#kept.frames.has(shot.settings.frame) && (this.#kept.bytes += file.size) < MOST_KEPT) this.#kept.frames.set(shot.settings.frame, shot);
    this.#subject = isStopped || shot.settings.frame ? "" : identity(shot.state, { view: null });
    await this.#listener.onShot(shot);
  }

  /**
   * @param {Request} request
   * @returns {Promise<Shot | null>}
   */
  async #draw(request) {
    const { state, settings } = request;
    const previews = new Previews(this.#host, request, this.#listener.onPreview);
    const job = this.#host.draw(settings, "view", (progress) => {
      previews.follow(progress);
      this.#listener.onProgress(progress);
    });
    const running = (this.#running = { request, job, previews, started: performance.now(), isDropped: false, isStopping: false });
    const isPlain = !settings.frame && !settings.view && settings.stopAfter === undefined;
    if (!this.#isShown(state)) this.#subject = "";
    if (isPlain && !this.#subject) previews.start();
    this.#listener.onBusy(true);
    try {
      const picture = await job.result;
      if (running.isDropped) return null;
      if (!picture && running.isStopping && request === this.#last) this.#listener.onStop(null);
      if (!picture) return null;
      const stopAfter = running.isStopping && picture.isStopped ? { stopAfter: picture.shapes } : {};
      return { state, settings: { ...settings, ...stopAfter }, picture, milliseconds: performance.now() - running.started };
    } finally {
      previews.end();
      this.#running = null;
    }
  }
}
