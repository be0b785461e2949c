/** @import { Pixel } from "./data.js" */
/** @import { Explorer } from "./explorer.js" */

/** How far a press may wander and still be a tap, and how near a finger or a mouse must come, in pixels. */
const TAP_SLACK = 6;
const REACH = { touch: 22, mouse: 9 };

const KEY_STEP = 40;
export const ZOOM_STEP = 1.5;

/** @type {Partial<Record<string, Pixel>>} How each arrow key drags the map. */
const ARROWS = {
  ArrowLeft: [KEY_STEP, 0], ArrowRight: [-KEY_STEP, 0], ArrowUp: [0, KEY_STEP], ArrowDown: [0, -KEY_STEP],
};

/**
 * Makes the mouse and fingers move the map and choose from it.
 * @param {HTMLCanvasElement} canvas
 * @param {Explorer} explorer
 */
export function listenToPointers(canvas, explorer) {
  /** @type {Map<number, Pixel>} */
  const pressed = new Map();
  let travelled = 0;
  const { camera } = explorer;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
    travelled = pressed.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    /** @type {Pixel} */
    const now = [event.offsetX, event.offsetY];
    const before = pressed.get(event.pointerId);
    if (!before) {
      explorer.hover(explorer.stage.pick(now, REACH.mouse));
      return;
    }
    /** @type {Pixel} */
    const drag = [now[0] - before[0], now[1] - before[1]];
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, now);
    travelled += Math.hypot(...drag);
    if (other) {
      const apart = (/** @type {Pixel} */ [x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      camera.pan([drag[0] / 2, drag[1] / 2]);
      camera.zoom(apart(now) / apart(before), [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
    } else if (explorer.stage.data.isSpatial && !event.shiftKey && event.buttons === 1) {
      camera.orbit(drag);
    } else {
      camera.pan(drag);
    }
    explorer.moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelled < TAP_SLACK) {
      const reach = event.pointerType === "touch" ? REACH.touch : REACH.mouse;
      explorer.select(explorer.stage.pick([event.offsetX, event.offsetY], reach));
    }
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => {
    explorer.hover(undefined);
  });
  canvas.addEventListener("contextmenu", (event) => {
    event.preventDefault();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.zoom(Math.exp(-pixels / 400), [event.offsetX, event.offsetY]);
    explorer.moved();
  }, { passive: false });
}

/**
 * Makes keys do on the canvas all that a pointer can.
 * @param {HTMLCanvasElement} canvas
 * @param {Explorer} explorer
 * @param {(step: number) => void} stepSetting
 */
export function listenToKeys(canvas, explorer, stepSetting) {
  canvas.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && obey(event)) {
      event.preventDefault();
      explorer.moved();
    }
  });

  /** @param {KeyboardEvent} event Gives false for a key that means nothing here. */
  function obey({ key, shiftKey }) {
    const drag = ARROWS[key];
    if (drag && shiftKey && explorer.stage.data.isSpatial) {
      explorer.camera.orbit(drag);
    } else if (drag) {
      explorer.camera.pan(drag);
    } else if (key === "+" || key === "=" || key === "-") {
      explorer.camera.zoom(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    } else if (key === "0" || key === "Home") {
      explorer.fit();
    } else if (key.toLowerCase() === "n" || key.toLowerCase() === "p") {
      explorer.stepPose(key.toLowerCase() === "n" ? 1 : -1);
    } else if (key === "PageDown" || key === "PageUp") {
      stepSetting(key === "PageDown" ? 1 : -1);
    } else if (key === "Escape") {
      explorer.select(undefined);
    } else {
      return false;
    }
    return true;
  }
}
