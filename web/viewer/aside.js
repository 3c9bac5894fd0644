/**
 * The small jobs beside the picture, which a host does one at a time.
 * @import { Job } from "./types.js"
 */

export class Aside {
  /** @type {Job<unknown> | null} */
  #job = null;
  /** @type {Promise<unknown>} Settles when the last job has ended. */
  #idle = Promise.resolve();

  /**
   * Starts a job when those before it have ended. `start` gives null if it is no longer wanted.
   * @template T
   * @param {() => Job<T> | null} start
   * @returns {Promise<T | null>}
   */
  run(start) {
    const run = async () => {
      const job = (this.#job = start());
      return job && job.result.finally(() => (this.#job = null));
    };
    const result = this.#idle.then(run);
    this.#idle = result.catch(() => {});
    return result;
  }

  /** Ends the job that runs. */
  cancel() {
    this.#job?.cancel();
  }
}
