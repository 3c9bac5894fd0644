/** The picture, with zoom and pan. */

import { element, iconButton } from "./dom.js";

const MOST_ZOOM = 32;
/** A zoomed picture is drawn again with more pixels, up to this many along a side. */
const LONGEST_SIDE = 4096;
/** Milliseconds without a change of size or zoom, after which the picture is drawn again. */
const SETTLING_TIME = 200;

export class Stage {
  #image = element("img", { id: "picture", alt: "The design's picture", hidden: true, draggable: false });
  #surface = element("div", { className: "surface" }, this.#image);
  element = element(
    "div",
    { className: "stage" },
    this.#surface,
    element(
      "div",
      { className: "zoom" },
      iconButton("minus", "Zoom out", () => this.zoomBy(1 / 2), "-"),
      iconButton("fit", "Show the whole picture", () => this.zoomBy(0), "0"),
      iconButton("plus", "Zoom in", () => this.zoomBy(2), "+"),
    ),
  );
  #zoom = 1;
  /** How far the picture's centre is from the stage's, in CSS pixels. */
  #pan = { x: 0, y: 0 };
  /** @type {Map<number, PointerEvent>} The last event of each pointer that is down. */
  #pointers = new Map();
  #timer = 0;
  #onResize;

  /** @param {() => void} onResize Is called when `wantedSize` may have changed. */
  constructor(onResize) {
    this.#onResize = onResize;
    new ResizeObserver(() => this.#place()).observe(this.#surface);
    this.#watchDensity();
    const surface = this.#surface;
    surface.onpointerdown = (event) => {
      surface.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, event);
    };
    surface.onpointermove = (event) => this.#drag(event);
    surface.onpointerup = surface.onpointercancel = (event) => this.#pointers.delete(event.pointerId);
    surface.ondblclick = (event) => this.zoomBy(this.#zoom > 1 ? 0 : 3, event);
    const onWheel = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      // A pinch on a touchpad comes as small turns of the wheel, with Ctrl.
      this.zoomBy(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), event);
    };
    surface.addEventListener("wheel", onWheel, { passive: false });
  }

  #watchDensity() {
    const onChange = () => {
      this.#watchDensity();
      this.#place();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", onChange, { once: true });
  }

  /**
   * The pixels that fill the stage at the screen's density and the current zoom.
   * @param {number} [longestSide]
   * @returns {[number, number]}
   */
  wantedSize(longestSide) {
    const { width, height } = this.#surface.getBoundingClientRect();
    const longer = Math.max(width, height, 1);
    const most = longestSide ? longestSide / longer : Math.max(LONGEST_SIDE / longer, devicePixelRatio);
    const scale = Math.min(devicePixelRatio * 2 ** Math.ceil(Math.log2(this.#zoom)), most);
    return [Math.max(Math.round(width * scale), 32), Math.max(Math.round(height * scale), 32)];
  }

  /** @param {Blob} file */
  async show(file) {
    const address = URL.createObjectURL(file);
    // Decoding it first keeps the old picture up until the new one can be painted.
    await element("img", { src: address }).decode().catch(() => {});
    URL.revokeObjectURL(this.#image.src);
    this.#image.src = address;
    this.#image.hidden = false;
  }

  /** A small copy of the picture, as a `data:` address. */
  thumbnail() {
    const side = 128;
    const { naturalWidth: width, naturalHeight: height } = this.#image;
    const canvas = element("canvas", { width: side, height: side });
    const context = canvas.getContext("2d");
    const shorter = Math.min(width, height);
    if (context && shorter > 0) {
      context.imageSmoothingQuality = "high";
      context.drawImage(this.#image, (width - shorter) / 2, (height - shorter) / 2, shorter, shorter, 0, 0, side, side);
    }
    return canvas.toDataURL("image/webp", 0.8);
  }

  /**
   * @param {number} factor With 0, the whole picture is shown.
   * @param {{ clientX: number, clientY: number }} [about] The point that stays, which is otherwise the middle.
   */
  zoomBy(factor, about) {
    const box = this.#surface.getBoundingClientRect();
    const x = about ? about.clientX - box.left - box.width / 2 : 0;
    const y = about ? about.clientY - box.top - box.height / 2 : 0;
    const zoom = Math.min(Math.max(this.#zoom * factor, 1), MOST_ZOOM);
    const ratio = zoom / this.#zoom;
    this.#pan = { x: x + (this.#pan.x - x) * ratio, y: y + (this.#pan.y - y) * ratio };
    this.#zoom = zoom;
    this.#place();
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  panBy(x, y) {
    this.#pan = { x: this.#pan.x + x, y: this.#pan.y + y };
    this.#place();
  }

  /** @param {PointerEvent} event One pointer pans, and two also zoom. */
  #drag(event) {
    const last = this.#pointers.get(event.pointerId);
    if (!last) return;
    this.#pointers.set(event.pointerId, event);
    const other = [...this.#pointers.values()].find((pointer) => pointer !== event);
    if (!other) return this.panBy(event.clientX - last.clientX, event.clientY - last.clientY);
    const apart = (/** @type {PointerEvent} */ from) => Math.hypot(from.clientX - other.clientX, from.clientY - other.clientY) || 1;
    this.zoomBy(apart(event) / apart(last), other);
  }

  #place() {
    const { width, height } = this.#surface.getBoundingClientRect();
    const within = (/** @type {number} */ shift, /** @type {number} */ side) => {
      const most = (side * (this.#zoom - 1)) / 2;
      return Math.min(Math.max(shift, -most), most);
    };
    this.#pan = { x: within(this.#pan.x, width), y: within(this.#pan.y, height) };
    this.#image.style.transform = `translate(${this.#pan.x}px, ${this.#pan.y}px) scale(${this.#zoom})`;
    this.#surface.classList.toggle("zoomed", this.#zoom > 1);
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(this.#onResize, SETTLING_TIME);
  }
}
