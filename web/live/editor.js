/**
 * Talking to the editor whose panel holds the page in a frame.
 * @import { Controls, Host } from "../viewer/types.js"
 */

/**
 * The editor says `hello` first. From then on it is told of each line to go to, and may name a shape to light up.
 * @param {Host} host
 * @param {Controls} viewer
 */
export function followEditor(host, viewer) {
  addEventListener("message", ({ source, origin, data }) => {
    if (source !== parent || parent === window) return;
    if (data?.cfdg === "hello") host.goTo = ({ path, line, column }) => void (path && parent.postMessage({ cfdg: "goTo", path, line, column }, origin));
    if (data?.cfdg === "highlight") viewer.highlight(typeof data.shape === "string" ? data.shape : null);
  });
}
