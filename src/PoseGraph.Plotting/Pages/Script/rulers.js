/** @import { Camera } from "./camera.js" */
/** @import { Vector } from "./data.js" */
/** @import { Painter } from "./painter.js" */

const RULER_COLOR = "#555555";

/** @param {Camera} camera Gives 1, 2 or 5 times a power of ten metres, which is about 100 pixels. */
function roundLength(camera) {
  const least = 70 / camera.scale;
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/**
 * @param {number} value
 * @param {number} step
 */
function tickLabel(value, step) {
  return value.toFixed(Math.min(Math.max(-Math.floor(Math.log10(step) + 0.01), 0), 20)).replace("-", "−");
}

/**
 * Lines at round coordinates of the file, for a view from above.
 * @param {Painter} painter
 * @param {Camera} camera
 * @param {Vector} origin
 */
export function drawGrid(painter, camera, origin) {
  const step = roundLength(camera);
  const context = painter.outline({ color: "#ececec", width: 1 });
  const { width, height, scale } = camera;
  const ticks = (/** @type {number} */ axis, /** @type {number} */ pixels) => {
    const middle = camera.centre[axis] + origin[axis];
    const first = Math.ceil((middle - pixels / 2 / scale) / step);
    return Array.from({ length: Math.ceil(pixels / scale / step) }, (_, index) => (first + index) * step)
      .map((value) => ({ label: tickLabel(value, step), offset: (value - middle) * scale }));
  };
  context.font = "11px system-ui, sans-serif";
  context.fillStyle = "#767676";
  for (const { label, offset } of ticks(0, width)) {
    const x = Math.round(width / 2 + offset) + 0.5;
    context.moveTo(x, 0);
    context.lineTo(x, height);
    context.fillText(label, x + 3, height - 4);
  }
  for (const { label, offset } of ticks(1, height).filter((tick) => tick.offset > 20 - height / 2)) {
    const y = Math.round(height / 2 - offset) + 0.5;
    context.moveTo(0, y);
    context.lineTo(width, y);
    context.fillText(label, 3, y - 3);
  }
  context.stroke();
}

/**
 * A scale bar, and in a turned view the directions of the axes.
 * @param {Painter} painter
 * @param {Camera} camera
 */
export function drawRulers(painter, camera) {
  const metres = roundLength(camera);
  const context = painter.outline({ color: RULER_COLOR, width: 1.5 });
  const right = camera.width - 16;
  const left = right - metres * camera.scale;
  const bottom = camera.height - 24;
  context.font = "13px system-ui, sans-serif";
  context.fillStyle = RULER_COLOR;
  context.moveTo(left, bottom - 5);
  context.lineTo(left, bottom);
  context.lineTo(right, bottom);
  context.lineTo(right, bottom - 5);
  context.fillText(`${tickLabel(metres, metres)} m`, left + 6, bottom - 6);
  if (!camera.isPlan) {
    const [x, y] = [50, camera.height - 50];
    ["x", "y", "z"].forEach((name, axis) => {
      context.moveTo(x, y);
      context.lineTo(x + 28 * camera.across[axis], y - 28 * camera.up[axis]);
      context.fillText(name, x - 4 + 38 * camera.across[axis], y + 4 - 38 * camera.up[axis]);
    });
  }
  context.stroke();
}
