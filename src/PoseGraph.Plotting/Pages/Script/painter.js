/** @typedef {{ color: string, width: number, isDashed?: boolean }} Pen For dots, the width is their size. */

/** The most lines or dots of a layer that the browser strokes, while the map moves and once it rests. */
const MOST_STROKES = { moving: 2500, resting: 25000 };

/** What a stroke is taken to cost besides its length, in pixels of length. */
const STROKE_COST = 20;

/** The most pixels that the lines of a layer may set in one frame. Beyond it, long lines are sampled evenly. */
const MOST_INK = 3e6;
const LONG_LINE = 24;

/** The most pixels of the raster. A dense screen gets a coarser one. */
const MOST_RASTER_PIXELS = 2e6;

/**
 * Draws lines and dots in a time that is bounded however many there are. A browser strokes a few thousand lines
 * smoothly, but takes a large part of a second over 100,000. So a dense layer is set pixel by pixel in a raster.
 */
export class Painter {
  isMoving = false;
  width = 1;
  height = 1;

  #canvas;
  #raster = contextOf(document.createElement("canvas"));
  #image = new ImageData(1, 1);
  #pixels = new Uint32Array(1);
  #rasterScale = 1;
  #isRasterUsed = false;

  /** The visible part of each line of the layer in hand, as x, y, x, y. */
  #clipped = new Float32Array(0);

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = contextOf(canvas);
  }

  /** The canvas in CSS pixels, with all that was drawn before already on it. */
  get context() {
    this.flush();
    return this.#canvas;
  }

  /**
   * Clears the canvas for a frame of this size.
   * @param {number} width
   * @param {number} height
   */
  begin(width, height) {
    const { canvas } = this.#canvas;
    const deviceWidth = Math.round(width * devicePixelRatio);
    if (width !== this.width || height !== this.height || canvas.width !== deviceWidth) {
      this.width = width;
      this.height = height;
      canvas.width = deviceWidth;
      canvas.height = Math.round(height * devicePixelRatio);
      this.#rasterScale = Math.min(devicePixelRatio, Math.sqrt(MOST_RASTER_PIXELS / (width * height)));
      this.#image = new ImageData(Math.ceil(width * this.#rasterScale) + 1, Math.ceil(height * this.#rasterScale) + 1);
      this.#pixels = new Uint32Array(this.#image.data.buffer);
      this.#raster.canvas.width = this.#image.width;
      this.#raster.canvas.height = this.#image.height;
    }
    this.#canvas.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.#canvas.fillStyle = "#fff";
    this.#canvas.fillRect(0, 0, width, height);
  }

  /** Lays the raster over the canvas. Call it at the end of a frame. */
  flush() {
    if (this.#isRasterUsed) {
      const { width, height } = this.#image;
      this.#raster.putImageData(this.#image, 0, 0);
      this.#canvas.drawImage(this.#raster.canvas, 0, 0, width / this.#rasterScale, height / this.#rasterScale);
      this.#pixels.fill(0);
      this.#isRasterUsed = false;
    }
  }

  /**
   * @param {Float32Array} pixels Two numbers a point.
   * @param {Int32Array} pairs The two points of each line.
   * @param {Pen} pen
   */
  lines(pixels, pairs, pen) {
    if (this.#clipped.length < 2 * pairs.length) {
      this.#clipped = new Float32Array(2 * pairs.length);
    }
    let count = 0;
    let ink = 0;
    for (let index = 0; index < pairs.length; index += 2) {
      if (this.#clip(pixels, 2 * pairs[index], 2 * pairs[index + 1], 4 * count)) {
        ink += this.#lengthAt(4 * count);
        count++;
      }
    }
    if (count + ink / STROKE_COST > 2 * this.#mostStrokes) {
      this.#setLines(count, Math.ceil(ink * this.#rasterScale / MOST_INK), pen);
    } else if (count > 0) {
      this.#strokeLines(count, pen);
    }
  }

  /**
   * @param {Float32Array} pixels Two numbers a point.
   * @param {Pen} pen
   */
  dots(pixels, pen) {
    let visible = 0;
    for (let index = 0; index < pixels.length && visible <= this.#mostStrokes; index += 2) {
      visible += this.shows(pixels[index], pixels[index + 1]) ? 1 : 0;
    }
    if (visible > this.#mostStrokes) {
      this.#setDots(pixels, pen);
      return;
    }
    const { context } = this;
    context.fillStyle = pen.color;
    for (let index = 0; index < pixels.length; index += 2) {
      if (this.shows(pixels[index], pixels[index + 1])) {
        context.beginPath();
        context.arc(pixels[index], pixels[index + 1], pen.width / 2, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  shows(x, y) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  /**
   * Starts a path that the caller strokes.
   * @param {Pen} pen
   */
  outline(pen) {
    const { context } = this;
    context.strokeStyle = pen.color;
    context.lineWidth = pen.width;
    context.lineJoin = "bevel";
    context.setLineDash(pen.isDashed ? [7, 4] : []);
    context.beginPath();
    return context;
  }

  get #mostStrokes() {
    return this.isMoving ? MOST_STROKES.moving : MOST_STROKES.resting;
  }

  /** @param {number} at */
  #lengthAt(at) {
    const ends = this.#clipped;
    return Math.max(Math.abs(ends[at + 2] - ends[at]), Math.abs(ends[at + 3] - ends[at + 1]));
  }

  /**
   * Stores the part of a line that lies on the canvas (Liang and Barsky, 1984). False if there is none.
   * @param {Float32Array} pixels
   * @param {number} from
   * @param {number} to
   * @param {number} at
   */
  #clip(pixels, from, to, at) {
    const x = pixels[from];
    const y = pixels[from + 1];
    const dx = pixels[to] - x;
    const dy = pixels[to + 1] - y;
    let enter = 0;
    let leave = 1;
    if (!this.shows(x, y) || !this.shows(x + dx, y + dy)) {
      const left = -x / dx;
      const right = (this.width - x) / dx;
      const top = -y / dy;
      const bottom = (this.height - y) / dy;
      enter = Math.max(0, Math.min(left, right), Math.min(top, bottom));
      leave = Math.min(1, Math.max(left, right), Math.max(top, bottom));
    }
    const ends = this.#clipped;
    ends[at] = x + enter * dx;
    ends[at + 1] = y + enter * dy;
    ends[at + 2] = x + leave * dx;
    ends[at + 3] = y + leave * dy;
    return enter < leave;
  }

  /**
   * @param {number} count
   * @param {Pen} pen
   */
  #strokeLines(count, pen) {
    const ends = this.#clipped;
    const context = this.outline(pen);
    for (let at = 0; at < 4 * count; at += 4) {
      // A path that crosses itself often takes far longer than its parts, but dashes must run on unbroken.
      if (at % 1024 === 0 && !pen.isDashed) {
        context.stroke();
        context.beginPath();
        context.moveTo(ends[at], ends[at + 1]);
      } else if (at === 0 || Math.abs(ends[at] - ends[at - 2]) + Math.abs(ends[at + 1] - ends[at - 1]) > 0.01) {
        context.moveTo(ends[at], ends[at + 1]);
      }
      context.lineTo(ends[at + 2], ends[at + 3]);
    }
    context.stroke();
  }

  /**
   * @param {number} count
   * @param {number} every One long line in so many is drawn.
   * @param {Pen} pen
   */
  #setLines(count, every, pen) {
    const ends = this.#clipped;
    const pixels = this.#pixels;
    const scale = this.#rasterScale;
    const row = this.#image.width;
    const color = packed(pen.color);
    for (let line = 0, at = 0; line < count; line++, at += 4) {
      const length = this.#lengthAt(at);
      if (length > LONG_LINE && line % every !== 0) {
        continue;
      }
      const steps = Math.ceil(length * scale) || 1;
      const stepX = (ends[at + 2] - ends[at]) * scale / steps;
      const stepY = (ends[at + 3] - ends[at + 1]) * scale / steps;
      let x = ends[at] * scale;
      let y = ends[at + 1] * scale;
      for (let step = 0; step <= steps; step++, x += stepX, y += stepY) {
        pixels[(y | 0) * row + (x | 0)] = color;
      }
    }
    this.#isRasterUsed = true;
  }

  /**
   * @param {Float32Array} places
   * @param {Pen} pen
   */
  #setDots(places, pen) {
    const pixels = this.#pixels;
    const scale = this.#rasterScale;
    const row = this.#image.width;
    const color = packed(pen.color);
    for (let index = 0; index < places.length; index += 2) {
      if (this.shows(places[index], places[index + 1])) {
        pixels[(places[index + 1] * scale | 0) * row + (places[index] * scale | 0)] = color;
      }
    }
    this.#isRasterUsed = true;
  }
}

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) {
    throw new Error("This browser has no canvas.");
  }
  return context;
}

/** @param {string} color Such as #0072b2. The result is the opaque pixel that an ImageData holds for it. */
function packed(color) {
  const channels = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return new Uint32Array(new Uint8Array([...channels, 255]).buffer)[0];
}
