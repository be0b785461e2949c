import { floatsOf, integersOf } from "./data.js";
import { Track } from "./track.js";
/** @import { Camera } from "./camera.js" */
/** @import { Pixel, SceneData, ShapeData, UnderlayData } from "./data.js" */
/** @import { Painter } from "./painter.js" */

/**
 * @typedef {{ label: string, color: string, draw: (painter: Painter, camera: Camera) => void }} Layer
 *   Layers of one label share a switch. An empty label has none.
 * @typedef {{ track: Track, isEdge: boolean, index: number }} Choice A vertex or an edge.
 */

const COLORS = {
  loop: "#e69f00", rejected: "#cc79a7", landmark: "#009e73", odometry: "#d55e00", scan: "#606060", faint: "#c8c8c8",
};

/** The standard deviations within which 95% of a Gaussian in the plane lies. */
const SIGMAS_95 = 2.4477;

/** More poses than this get a dot each only in a close view. */
const FEW_POSES = 60;

/** The side of the squares of the canvas, each of which gets one ellipse at most. */
const ELLIPSE_SPACING = 70;

/** The layers of one scene, from the bottom up, and which of them are switched off. */
export class Stage {
  /** @type {Layer[]} */
  layers = [];

  /** @type {Set<string>} */
  hidden = new Set(["odometry only"]);

  /** @type {{ label: string, points: () => ArrayLike<number> }[]} What a fitted view must hold. */
  #extents = [];

  /**
   * @param {SceneData} data
   * @param {() => void} onLoad Is called when an image has arrived.
   */
  constructor(data, onLoad) {
    this.data = data;
    this.tracks = data.tracks.map((track) => new Track(track));
    for (const underlay of data.underlays) {
      this.#addUnderlay(underlay, onLoad);
    }
    for (const track of this.tracks) {
      this.#addEvidence(track);
    }
    for (const shape of data.shapes) {
      this.#addShape(shape);
    }
    for (const track of this.tracks) {
      this.#addPath(track);
    }
  }

  /** The track that the settings, the search and the list of edges are about: the last that is no reference. */
  get subject() {
    return this.tracks.findLast((track) => !track.data.isReference);
  }

  get clouds() {
    return this.#extents.filter(({ label }) => !this.hidden.has(label)).map(({ points }) => points());
  }

  /**
   * @param {Painter} painter
   * @param {Camera} camera
   */
  draw(painter, camera) {
    for (const track of this.tracks) {
      camera.project(track.points, track.pixels);
    }
    for (const layer of this.layers.filter(({ label }) => !this.hidden.has(label))) {
      layer.draw(painter, camera);
    }
  }

  /**
   * The vertex or the edge that is shown nearest to a pixel. A vertex wins unless an edge is clearly nearer.
   * @param {Pixel} pixel
   * @param {number} reach In pixels.
   */
  pick([x, y], reach) {
    /** @type {Choice | undefined} */
    let choice;
    let least = reach;
    for (const track of this.tracks) {
      const { pixels, ends } = track;
      const showsPath = !this.hidden.has(track.data.label);
      const last = this.hidden.has("landmarks") ? track.poseCount : pixels.length / 2;
      for (let index = showsPath ? 0 : track.poseCount; index < last; index++) {
        const distance = Math.sqrt((pixels[2 * index] - x) ** 2 + (pixels[2 * index + 1] - y) ** 2) - reach / 2;
        if (distance < least && distance < reach / 2) {
          least = distance;
          choice = { track, isEdge: false, index };
        }
      }
      for (let index = 0; index < ends.length / 2; index++) {
        const distance = distanceToLine(pixels, 2 * ends[2 * index], 2 * ends[2 * index + 1], x, y);
        if (distance < least && !this.hidden.has(layerOf(track, index))) {
          least = distance;
          choice = { track, isEdge: true, index };
        }
      }
    }
    return choice;
  }

  /**
   * @param {string} label
   * @param {string} color
   * @param {Layer["draw"]} draw
   */
  #add(label, color, draw) {
    this.layers.push({ label, color, draw });
  }

  /**
   * @param {UnderlayData} data
   * @param {() => void} onLoad
   */
  #addUnderlay({ mediaType, bytes, corner, right, down }, onLoad) {
    const image = new Image();
    image.addEventListener("load", onLoad);
    image.src = `data:${mediaType};base64,${bytes}`;
    const { isChart } = this.data;
    if (isChart) {
      this.#extents.push({ label: "", points: () => [0, 0, 0, image.width, -image.height, 0] });
    }
    this.#add(isChart ? "" : "floor plan", COLORS.faint, ({ context }, camera) => {
      const { across, up, scale } = camera;
      const onCanvas = (/** @type {Pixel} */ [x, y]) =>
        [scale * (x * across[0] + y * across[1]), -scale * (x * up[0] + y * up[1])];
      const [rightX, rightY] = onCanvas(right);
      const [downX, downY] = onCanvas(down);
      context.save();
      context.transform(rightX, rightY, downX, downY, ...camera.pixelOf([...corner, 0]));
      context.globalAlpha = isChart ? 1 : 0.6;
      context.drawImage(image, 0, 0);
      context.restore();
    });
  }

  /** @param {ShapeData} data */
  #addShape(data) {
    const points = floatsOf(data.points);
    const pairs = integersOf(data.pairs);
    const pixels = new Float32Array(points.length / 3 * 2);
    if (this.tracks.length === 0) {
      this.#extents.push({ label: data.label, points: () => points });
    }
    this.#add(data.label, data.color, (painter, camera) => {
      camera.project(points, pixels);
      if (data.pairs === undefined) {
        painter.dots(pixels, data);
      } else {
        painter.lines(pixels, pairs, data);
      }
    });
  }

  /** @param {Track} track Its scans, ellipses and edges go under every path. */
  #addEvidence(track) {
    if (track.scanPoints.length > 0) {
      const pixels = new Float32Array(track.scanHits.length);
      this.#add("scans", COLORS.scan, (painter, camera) => {
        painter.dots(camera.project(track.scanPoints, pixels), { color: COLORS.scan, width: 2 });
      });
    }
    if (track.state.covariances.length > 0) {
      this.#add("ellipses (95%)", COLORS.scan, (painter, camera) => {
        drawEllipses(track, painter, camera);
      });
    }
    if (track.odometry.length > 0) {
      const pixels = new Float32Array(track.pixels.length);
      this.#extents.push({ label: "odometry only", points: () => track.odometry });
      this.#add("odometry only", COLORS.odometry, (painter, camera) => {
        painter.lines(camera.project(track.odometry, pixels), track.pathPairs, { color: COLORS.odometry, width: 1 });
      });
    }
    const rejects = track.data.states.some((state) => state.rejected !== "");
    this.#addEdges(track, "sightings", COLORS.faint, () => track.sightingPairs);
    this.#addEdges(track, "rejected edges", COLORS.rejected, () => track.rejectedPairs, rejects);
    this.#addEdges(track, "loop closures", COLORS.loop, () => track.loopPairs, rejects);
    this.hidden.add("sightings");
    if (!track.data.showsEllipses) {
      this.hidden.add("ellipses (95%)");
    }
    if (!track.data.showsLoops) {
      this.hidden.add("loop closures");
    }
  }

  /**
   * @param {Track} track
   * @param {string} label
   * @param {string} color
   * @param {() => Int32Array} pairs
   * @param {boolean} mayGrow Whether another setting can have such edges where this one has none.
   */
  #addEdges(track, label, color, pairs, mayGrow = false) {
    if (mayGrow || pairs().length > 0) {
      this.#add(label, color, (painter) => {
        painter.lines(track.pixels, pairs(), { color, width: 1 });
      });
    }
  }

  /** @param {Track} track */
  #addPath(track) {
    const { label, color, isReference } = track.data;
    const poses = track.pixels.subarray(0, 2 * track.poseCount);
    const usualStep = medianLength(track.state.points, track.pathPairs);
    this.#extents.push({ label, points: () => track.points });
    this.#add(label, color, (painter, camera) => {
      const width = isReference || track.poseCount > 5000 ? 1.2 : 1.7;
      painter.lines(track.pixels, track.pathPairs, { color, width, isDashed: isReference });
      const isClose = track.poseCount <= FEW_POSES || camera.scale > 2 * camera.fittedScale;
      if (!isReference && isClose && usualStep * camera.scale > 12) {
        painter.dots(poses, { color, width: 5 });
      }
      painter.dots(poses.subarray(0, 2), { color: "#1a1a1a", width: 9 });
    });
    if (track.pixels.length > poses.length) {
      this.#add("landmarks", COLORS.landmark, (painter) => {
        painter.dots(track.pixels.subarray(poses.length), { color: COLORS.landmark, width: 6 });
      });
    }
  }
}

/**
 * The label of the layer that draws an edge.
 * @param {Track} track
 * @param {number} edge
 */
function layerOf(track, edge) {
  const kind = track.kindOf(edge);
  return kind === "odometry" ? track.data.label : `${kind}s`;
}

/**
 * Infinite where there are no lines.
 * @param {Float32Array} points
 * @param {Int32Array} pairs
 */
function medianLength(points, pairs) {
  const lengths = Float32Array.from({ length: pairs.length / 2 }, (_, line) => {
    const [from, to] = [3 * pairs[2 * line], 3 * pairs[2 * line + 1]];
    return Math.hypot(points[to] - points[from], points[to + 1] - points[from + 1], points[to + 2] - points[from + 2]);
  });
  return lengths.sort().at(lengths.length >> 1) ?? Infinity;
}

/**
 * NaN for a line of no length, such as a prior's.
 * @param {Float32Array} pixels
 * @param {number} from
 * @param {number} to
 * @param {number} x
 * @param {number} y
 */
function distanceToLine(pixels, from, to, x, y) {
  const dx = pixels[to] - pixels[from];
  const dy = pixels[to + 1] - pixels[from + 1];
  const offX = x - pixels[from];
  const offY = y - pixels[from + 1];
  const share = Math.min(Math.max((offX * dx + offY * dy) / (dx * dx + dy * dy), 0), 1);
  return Math.sqrt((offX - share * dx) ** 2 + (offY - share * dy) ** 2);
}

/**
 * The contours of the positions as the camera sees them, few enough to be told apart.
 * @param {Track} track
 * @param {Painter} painter
 * @param {Camera} camera
 */
function drawEllipses({ pixels, state }, painter, { across, up, scale }) {
  const context = painter.outline({ color: COLORS.scan, width: 0.8 });
  const columns = Math.ceil(painter.width / ELLIPSE_SPACING) + 1;
  const isTaken = new Uint8Array(columns * (Math.ceil(painter.height / ELLIPSE_SPACING) + 1));
  for (let vertex = pixels.length / 2 - 1; vertex >= 0; vertex--) {
    const x = pixels[2 * vertex];
    const y = pixels[2 * vertex + 1];
    const square = Math.floor(y / ELLIPSE_SPACING) * columns + Math.floor(x / ELLIPSE_SPACING);
    if (!painter.shows(x, y) || isTaken[square] === 1) {
      continue;
    }
    isTaken[square] = 1;
    const [xx, xy, xz, yy, yz, zz] = state.covariances.subarray(7 * vertex);
    const form = (/** @type {number[]} */ [a, b, c], /** @type {number[]} */ [u, v, w]) =>
      a * (xx * u + xy * v + xz * w) + b * (xy * u + yy * v + yz * w) + c * (xz * u + yz * v + zz * w);
    const mean = (form(across, across) + form(up, up)) / 2;
    const excess = form(across, across) - mean;
    const spread = Math.hypot(excess, form(across, up));
    const major = SIGMAS_95 * scale * Math.sqrt(mean + spread);
    const minor = SIGMAS_95 * scale * Math.sqrt(Math.max(mean - spread, 0));
    context.beginPath();
    context.ellipse(x, y, major, minor, -Math.atan2(form(across, up), excess) / 2, 0, 2 * Math.PI);
    context.stroke();
  }
}
