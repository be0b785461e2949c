import { Camera } from "./camera.js";
import { pointAt } from "./data.js";
import { describe } from "./details.js";
import { Painter } from "./painter.js";
import { drawGrid, drawRulers } from "./rulers.js";
import { Stage } from "./stage.js";
/** @import { SceneData } from "./data.js" */
/** @import { Choice } from "./stage.js" */

/** The milliseconds without movement after which the map is drawn finely. */
const REST = 200;

/** How far a jump to a pose or an edge magnifies the whole map. */
const JUMP_ZOOM = 6;

/** The state of the page: a scene, the view of it, and what is pointed at. It draws at most once a frame. */
export class Explorer {
  camera = new Camera();

  /** Whether the view still shows the whole map, and so should follow it as it changes. */
  #isFitted = true;
  #isFramePending = false;
  #restTimer = 0;

  /** @type {Choice | undefined} */
  #hovered;

  /** @type {Choice | undefined} */
  #selected;

  #canvas;
  #details;
  #painter;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} details Takes the facts of what is pointed at.
   * @param {SceneData} scene The first to show.
   */
  constructor(canvas, details, scene) {
    this.#canvas = canvas;
    this.#details = details;
    this.#painter = new Painter(canvas);
    this.stage = this.show(scene);
    new ResizeObserver(() => {
      this.redraw();
    }).observe(canvas);
  }

  /**
   * @param {SceneData} scene
   * @returns {Stage}
   */
  show(scene) {
    this.stage = new Stage(scene, () => {
      this.redraw();
    });
    this.camera.yaw = scene.yaw;
    this.camera.elevation = scene.elevation;
    this.#isFitted = true;
    this.select(undefined);
    return this.stage;
  }

  /** Shows the whole map, until the user next moves it. */
  fit() {
    this.#isFitted = true;
    this.camera.fit(this.stage.clouds);
    this.redraw();
  }

  /** Call it after the user has moved the camera. */
  moved() {
    this.#isFitted = false;
    this.#hovered = undefined;
    this.animate();
  }

  /** Draws quickly, as more changes are likely to follow, and finely once they stop. */
  animate() {
    this.#painter.isMoving = true;
    this.redraw();
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.#painter.isMoving = false;
      this.redraw();
    }, REST);
  }

  redraw() {
    if (!this.#isFramePending) {
      this.#isFramePending = true;
      requestAnimationFrame(() => {
        this.#isFramePending = false;
        this.#draw();
      });
    }
  }

  /** @param {Choice | undefined} choice */
  hover(choice) {
    const old = this.#hovered;
    this.#hovered = choice;
    this.#canvas.classList.toggle("pointing", choice !== undefined);
    if (old?.track !== choice?.track || old?.isEdge !== choice?.isEdge || old?.index !== choice?.index) {
      this.#showDetails();
    }
  }

  /** @param {Choice | undefined} choice */
  select(choice) {
    this.#selected = choice;
    this.#hovered = undefined;
    this.redraw();
  }

  /** @param {Choice} choice Is selected, and brought to the middle of a closer view. */
  jumpTo(choice) {
    const { camera } = this;
    const [from, to] = verticesOf(choice).map((vertex) => pointAt(choice.track.points, vertex));
    const length = Math.hypot(...from.map((part, axis) => part - to[axis]));
    const closest = 0.6 * Math.min(camera.width, camera.height) / length;
    camera.centre = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2, (from[2] + to[2]) / 2];
    camera.scale = Math.min(Math.max(camera.scale, JUMP_ZOOM * camera.fittedScale), closest);
    this.#isFitted = false;
    this.select(choice);
    this.#canvas.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} step From the selected pose. The first call selects the first pose. */
  stepPose(step) {
    const track = this.#selected?.track ?? this.stage.subject;
    if (track) {
      const wanted = this.#selected ? verticesOf(this.#selected)[0] + step : 0;
      this.jumpTo({ track, isEdge: false, index: Math.min(Math.max(wanted, 0), track.poseCount - 1) });
    }
  }

  #draw() {
    const { camera, stage } = this;
    camera.width = Math.max(this.#canvas.clientWidth, 1);
    camera.height = Math.max(this.#canvas.clientHeight, 1);
    if (this.#isFitted) {
      camera.fit(stage.clouds);
    }
    this.#painter.begin(camera.width, camera.height);
    if (camera.isPlan && !stage.data.isChart) {
      drawGrid(this.#painter, camera, stage.data.origin);
    }
    stage.draw(this.#painter, camera);
    if (!stage.data.isChart) {
      drawRulers(this.#painter, camera);
    }
    this.#painter.flush();
    this.#showDetails();
  }

  /** The mark and the facts lie over the canvas, so that pointing never draws the map again. */
  #showDetails() {
    const details = this.#details;
    const choice = this.#hovered ?? this.#selected;
    const text = choice ? describe(choice, this.stage.data) : "";
    if (details.textContent !== text) {
      details.textContent = text;
    }
    const [from, to] = choice
      ? verticesOf(choice).map((vertex) => this.camera.pixelOf(pointAt(choice.track.points, vertex)))
      : [];
    const ring = (/** @type {number[]} */ pixel) => `M${pixel.join(" ")}m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0`;
    const mark = choice ? `${ring(from)}${ring(to)}M${from.join(" ")}L${to.join(" ")}` : "";
    document.querySelector("#mark path")?.setAttribute("d", mark);
    if (choice) {
      const within = (/** @type {number} */ place, /** @type {number} */ room) =>
        String(Math.round(Math.max(Math.min(place, room - 4), 4)));
      const left = (from[0] + to[0]) / 2 + 14;
      const below = Math.max(from[1], to[1]) + 14;
      const fitsBelow = below + details.offsetHeight < this.camera.height;
      const top = fitsBelow ? below : Math.min(from[1], to[1]) - 14 - details.offsetHeight;
      details.style.translate = `${within(left, this.camera.width - details.offsetWidth)}px `
        + `${within(top, this.camera.height - details.offsetHeight)}px`;
    }
  }
}

/** @param {Choice} choice Gives the two ends of an edge, or a vertex twice. */
function verticesOf({ track, isEdge, index }) {
  return isEdge ? [track.ends[2 * index], track.ends[2 * index + 1]] : [index, index];
}
