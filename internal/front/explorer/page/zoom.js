// Zooms and moves the network, by the wheel, by dragging and by buttons.

import { byId, isNarrow } from "./dom.js";

const MOST_SCALE = 40;
const BUTTON_FACTOR = 1.6;
/** A pointer must move so many pixels for a click to become a drag. */
const NEAR = 4;

export class Zoom {
  scale = 1;
  /** Where the middle of the drawing lies, in pixels from the middle of the frame. */
  x = 0;
  y = 0;
  #frame;
  #redraw;
  #isRedrawDue = false;
  /** @type {{x: number, y: number} | undefined} */
  #pointer;

  /**
   * @param {HTMLElement} frame
   * @param {() => void} redraw
   */
  constructor(frame, redraw) {
    this.#frame = frame;
    this.#redraw = redraw;
    byId("zoom-in").addEventListener("click", () => this.#zoom(BUTTON_FACTOR, 0, 0));
    byId("zoom-out").addEventListener("click", () => this.#zoom(1 / BUTTON_FACTOR, 0, 0));
    frame.addEventListener("wheel", (event) => this.#turn(event), { passive: false });
    frame.addEventListener("pointerdown", ({ clientX, clientY }) => {
      this.#pointer = { x: clientX, y: clientY };
    });
    frame.addEventListener("pointermove", (event) => this.#drag(event));
  }

  reset() {
    Object.assign(this, { scale: 1, x: 0, y: 0 });
    this.#frame.classList.remove("zoomed");
  }

  /** @param {WheelEvent} event */
  #turn(event) {
    if (isNarrow() && !event.ctrlKey) return; // the wheel scrolls the page
    event.preventDefault();
    const box = this.#frame.getBoundingClientRect();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    this.#zoom(Math.exp(-pixels / 400), event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2);
  }

  /**
   * Zooms about a point that stays where it is.
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  #zoom(factor, x, y) {
    const scale = Math.min(Math.max(this.scale * factor, 1), MOST_SCALE);
    this.x = x + ((this.x - x) * scale) / this.scale;
    this.y = y + ((this.y - y) * scale) / this.scale;
    this.scale = scale;
    this.#frame.classList.add("zoomed");
    if (scale < 1.001) this.reset();
    this.#redrawSoon();
  }

  /** @param {PointerEvent} event */
  #drag({ buttons, clientX, clientY, pointerId }) {
    if (buttons !== 1 || !this.#pointer || this.scale === 1) return;
    const [dx, dy] = [clientX - this.#pointer.x, clientY - this.#pointer.y];
    if (!this.#frame.hasPointerCapture(pointerId) && Math.hypot(dx, dy) < NEAR) return;
    this.#frame.setPointerCapture(pointerId);
    this.#pointer = { x: clientX, y: clientY };
    this.x += dx;
    this.y += dy;
    this.#redrawSoon();
  }

  #redrawSoon() {
    if (this.#isRedrawDue) return;
    this.#isRedrawDue = true;
    requestAnimationFrame(() => {
      this.#isRedrawDue = false;
      this.#redraw();
    });
  }
}
