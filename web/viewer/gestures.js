/**
 * What pointers and the wheel do on the picture. A point is in CSS pixels from its middle.
 * @import { Point } from "./view.js"
 * @typedef {object} Listener
 * @property {(gesture: { factor?: number, about?: Point, shift?: Point }) => void} onMove
 * @property {(point: Point) => void} onClick
 * @property {(point: Point) => void} onDoubleClick
 */

/** The pixels that a pointer may move and still click. */
const SLACK = 4;
/** Milliseconds for which a click waits to see whether it is half of a double one. */
const DOUBLE_CLICK_TIME = 250;

/**
 * @param {HTMLElement} surface
 * @param {Listener} listener
 */
export function followGestures(surface, { onMove, onClick, onDoubleClick }) {
  /** @type {Map<number, Point>} Where each pointer that is down was last. */
  const pointers = new Map();
  let travelled = 0;
  let clickTimer = 0;
  const pointOf = (/** @type {MouseEvent} */ { clientX, clientY }) => {
    const { left, top, width, height } = surface.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  };
  surface.onpointerdown = (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    travelled = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, pointOf(event));
  };
  // One pointer pans, and two zoom.
  surface.onpointermove = (event) => {
    const [last, now] = [pointers.get(event.pointerId), pointOf(event)];
    if (!last) return;
    const shift = { x: now.x - last.x, y: now.y - last.y };
    travelled = Math.max(travelled, Math.hypot(shift.x, shift.y));
    if (travelled <= SLACK) return;
    pointers.set(event.pointerId, now);
    const about = [...pointers.values()].find((point) => point !== now);
    if (!about) return onMove({ shift });
    const apart = (/** @type {Point} */ { x, y }) => Math.hypot(x - about.x, y - about.y) || 1;
    onMove({ factor: apart(now) / apart(last), about });
  };
  surface.onpointerup = surface.onpointercancel = (event) => pointers.delete(event.pointerId);
  surface.onclick = (event) => {
    const point = pointOf(event);
    clearTimeout(clickTimer);
    if (travelled <= SLACK) clickTimer = window.setTimeout(() => onClick(point), DOUBLE_CLICK_TIME);
  };
  surface.ondblclick = (event) => {
    clearTimeout(clickTimer);
    onDoubleClick(pointOf(event));
  };
  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad comes as small turns of the wheel, with Ctrl.
    onMove({ factor: Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), about: pointOf(event) });
  };
  surface.addEventListener("wheel", onWheel, { passive: false });
}
