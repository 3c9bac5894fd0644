/**
 * Sharing the command among the tabs of a browser, which makes only six connections to it.
 *
 * One tab waits for saves and tells the others, and four connections are for pictures. That leaves one for short
 * questions. A browser does not keep a page that holds a lock for Back, so leaving one ends its requests.
 */

const PICTURE_LOCKS = ["picture 1", "picture 2", "picture 3", "picture 4"];
/** Milliseconds between two tries to reach a command that has stopped. */
const RETRY_INTERVAL = 1000;

/**
 * Calls back now, after each save, and while the command does not answer.
 * @param {(hasStopped: boolean) => void} onChange
 */
export function followSaves(onChange) {
  const channel = new BroadcastChannel("saves");
  channel.onmessage = ({ data }) => onChange(data);
  onChange(false);
  // The lock passes to another tab when this one closes.
  void navigator.locks.request("saves", async () => {
    for (let seen = 0; ; ) {
      /** @type {{ revision: number } | null} */
      const state = await fetch(`state?seen=${seen}`).then((response) => response.json()).catch(() => null);
      if (state?.revision === seen) continue;
      seen = state?.revision ?? 0;
      channel.postMessage(!state);
      onChange(!state);
      if (!state) await new Promise((resume) => setTimeout(resume, RETRY_INTERVAL));
    }
  });
}

/**
 * Does some work once a connection for pictures is free. Gives null if the signal comes first.
 * @template T
 * @param {() => Promise<T>} work
 * @param {AbortSignal} signal
 * @returns {Promise<T | null>}
 */
export function withConnection(work, signal) {
  return new Promise((resolve, reject) => {
    const waiting = new AbortController();
    /** Gives true only the first time. */
    const stopWaiting = () => !waiting.signal.aborted && (waiting.abort(), true);
    signal.addEventListener("abort", () => stopWaiting() && resolve(null));
    for (const name of PICTURE_LOCKS) {
      const request = navigator.locks.request(name, { signal: waiting.signal }, () => stopWaiting() && work().then(resolve, reject));
      request.catch((cause) => stopWaiting() && reject(cause));
    }
  });
}

/** Settles when the tab can be seen. */
export async function whenVisible() {
  while (document.hidden) await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));
}
