/** @import { Pixel, Vector } from "./data.js" */

const FROM_ABOVE = Math.PI / 2;

/** A view without perspective. Pixels are CSS pixels from the top left corner of the canvas. */
export class Camera {
  width = 1;
  height = 1;
  yaw = 0;
  elevation = FROM_ABOVE;

  /** Pixels to a metre. */
  scale = 1;

  /** The scale at which everything fits. It bounds the zoom. */
  fittedScale = 1;

  /** @type {Vector} What lies in the middle of the canvas, and what an orbit turns about. */
  centre = [0, 0, 0];

  /** @returns {Vector} */
  get across() {
    return [Math.cos(this.yaw), Math.sin(this.yaw), 0];
  }

  /** @returns {Vector} */
  get up() {
    const tilt = Math.sin(this.elevation);
    return [-Math.sin(this.yaw) * tilt, Math.cos(this.yaw) * tilt, Math.cos(this.elevation)];
  }

  get isPlan() {
    return this.yaw === 0 && Math.abs(this.elevation - FROM_ABOVE) < 1e-9;
  }

  /**
   * @param {ArrayLike<number>} points Three numbers each.
   * @param {Float32Array} pixels Takes two numbers each.
   */
  project(points, pixels) {
    const [acrossX, acrossY] = this.across.map((part) => part * this.scale);
    const [upX, upY, upZ] = this.up.map((part) => part * this.scale);
    const [centreX, centreY, centreZ] = this.centre;
    for (let from = 0, to = 0; from < points.length; from += 3, to += 2) {
      const x = points[from] - centreX;
      const y = points[from + 1] - centreY;
      pixels[to] = this.width / 2 + x * acrossX + y * acrossY;
      pixels[to + 1] = this.height / 2 - x * upX - y * upY - (points[from + 2] - centreZ) * upZ;
    }
    return pixels;
  }

  /**
   * @param {Vector} point
   * @returns {Pixel}
   */
  pixelOf(point) {
    const [x, y] = this.project(point, new Float32Array(2));
    return [x, y];
  }

  /** @param {Pixel} shift By which the map moves on the canvas. */
  pan([right, down]) {
    const { across, up } = this;
    for (const axis of [0, 1, 2]) {
      this.centre[axis] += (down * up[axis] - right * across[axis]) / this.scale;
    }
  }

  /**
   * @param {number} factor
   * @param {Pixel} about The pixel that stays where it is.
   */
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    this.pan([this.width / 2 - x, this.height / 2 - y]);
    this.scale = Math.min(Math.max(this.scale * factor, this.fittedScale / 100), this.fittedScale * 1e5);
    this.pan([x - this.width / 2, y - this.height / 2]);
  }

  /** @param {Pixel} drag */
  orbit([right, down]) {
    const radiansPerPixel = 0.008;
    this.yaw -= right * radiansPerPixel;
    this.elevation = Math.min(Math.max(this.elevation + down * radiansPerPixel, -FROM_ABOVE), FROM_ABOVE);
  }

  lookDown() {
    this.yaw = 0;
    this.elevation = FROM_ABOVE;
  }

  /** @param {ArrayLike<number>[]} clouds Lists of points, all of which are to be seen. */
  fit(clouds) {
    const axes = [this.across, this.up, crossProduct(this.across, this.up)];
    const spans = axes.map((axis) => spanAlong(axis, clouds));
    const sizes = spans.map(([low, high]) => high - low);
    const metresPerPixel = Math.max(sizes[0] / this.width, sizes[1] / this.height);
    this.scale = metresPerPixel > 0 ? 0.88 / metresPerPixel : 100;
    this.fittedScale = this.scale;
    for (const part of [0, 1, 2]) {
      this.centre[part] = axes.reduce((sum, axis, index) => sum + axis[part] * (spans[index][0] + sizes[index] / 2), 0);
    }
  }
}

/**
 * @param {Vector} first
 * @param {Vector} second
 * @returns {Vector}
 */
function crossProduct([x, y, z], [u, v, w]) {
  return [y * w - z * v, z * u - x * w, x * v - y * u];
}

/**
 * The least and the greatest coordinate along a direction; zeros if there are no points.
 * @param {Vector} direction
 * @param {ArrayLike<number>[]} clouds
 */
function spanAlong([x, y, z], clouds) {
  let low = Infinity;
  let high = -Infinity;
  for (const points of clouds) {
    for (let index = 0; index < points.length; index += 3) {
      const along = points[index] * x + points[index + 1] * y + points[index + 2] * z;
      if (Number.isFinite(along)) {
        low = Math.min(low, along);
        high = Math.max(high, along);
      }
    }
  }
  return low <= high ? [low, high] : [0, 0];
}
