// Fills in the controls of page.html and connects them. Names from files are only ever set as text.
import { edgeName, edgeSize } from "./details.js";
import { Explorer } from "./explorer.js";
import { ZOOM_STEP, listenToKeys, listenToPointers } from "./gestures.js";
/** @import { SceneData } from "./data.js" */

const WORST_LISTED = 12;

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`The page has no ${id}.`);
  }
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 */
function create(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * @param {string} id
 * @param {string} event
 * @param {() => void} listener
 */
function on(id, event, listener) {
  element(id, HTMLElement).addEventListener(event, listener);
}

/** @type {unknown} */
const parsed = JSON.parse(element("scenes", HTMLScriptElement).text);
const scenes = /** @type {SceneData[]} */ (parsed);
const map = element("map", HTMLCanvasElement);
const sceneList = element("scene", HTMLSelectElement);
const settingList = element("setting", HTMLSelectElement);
const slider = element("blend", HTMLInputElement);
const search = element("find", HTMLInputElement);
const explorer = new Explorer(map, element("details", HTMLElement), scenes[0]);

function fillScene() {
  const { data, subject, tracks, layers } = explorer.stage;
  const states = subject?.data.states ?? [];
  settingList.replaceChildren(...states.map((state) => create("option", state.label)));
  settingList.selectedIndex = Math.max(states.findIndex((state) => state.isBest), 0);
  element("notes", HTMLElement).replaceChildren(...data.notes.map((note) => create("li", note)));
  const colors = new Map(layers.filter(({ label }) => label !== "").map(({ label, color }) => [label, color]));
  element("layers", HTMLElement).replaceChildren(...[...colors].reverse().map((layer) => switchOf(...layer)));
  const isUseful = {
    "scene-box": scenes.length > 1,
    "setting-box": states.some((state) => state.label !== ""),
    "blend-box": tracks.some((track) => track.odometry.length > 0),
    "layer-box": colors.size > 0,
    "find-box": subject !== undefined,
    top: data.isSpatial,
  };
  for (const [id, isShown] of Object.entries(isUseful)) {
    element(id, HTMLElement).hidden = !isShown;
  }
  fillSetting();
}

/**
 * @param {string} label
 * @param {string} color
 */
function switchOf(label, color) {
  const { hidden } = explorer.stage;
  const box = create("input");
  box.type = "checkbox";
  box.checked = !hidden.has(label);
  box.addEventListener("change", () => {
    if (box.checked) {
      hidden.delete(label);
    } else {
      hidden.add(label);
    }
    explorer.redraw();
  });
  const sample = create("i");
  sample.style.background = color;
  return create("label", box, sample, label);
}

function fillSetting() {
  const { subject } = explorer.stage;
  subject?.choose(settingList.selectedIndex);
  element("verdict", HTMLElement).textContent = subject?.data.states[settingList.selectedIndex].verdict ?? "";

  // Of several files, the edges are those of the last that has any.
  const track = explorer.stage.tracks.findLast((each) => each.state.costs.length + each.state.shifts.length > 0);
  const entries = track?.worstEdges(WORST_LISTED).map((index) => {
    const button = create("button", edgeName(track, index), create("span", edgeSize(track, index)));
    button.addEventListener("click", () => {
      explorer.jumpTo({ track, isEdge: true, index });
    });
    return create("li", button);
  }) ?? [];
  element("worst", HTMLElement).replaceChildren(...entries);
  element("worst-box", HTMLElement).hidden = entries.length === 0;
  slide();
}

function slide() {
  for (const track of explorer.stage.tracks) {
    track.blend(slider.valueAsNumber / 100);
  }
  explorer.redraw();
}

/** @param {number} step */
function stepSetting(step) {
  if (settingList.length > 1) {
    // The view holds still, so that what moves is the map.
    explorer.moved();
    settingList.selectedIndex = (settingList.selectedIndex + step + settingList.length) % settingList.length;
    fillSetting();
  }
}

function findPose() {
  const id = search.value.trim();
  const track = explorer.stage.subject;
  const index = track && /^\d+$/.test(id) ? track.ids.indexOf(BigInt(id)) : -1;
  element("missing", HTMLElement).textContent = index < 0 && id !== "" ? `There is no pose ${id}.` : "";
  if (track && index >= 0) {
    explorer.jumpTo({ track, isEdge: false, index });
  }
}

/** @param {number} factor */
function zoomBy(factor) {
  explorer.camera.zoom(factor);
  explorer.moved();
}

sceneList.replaceChildren(...scenes.map((scene) => create("option", scene.name)));
fillScene();
listenToPointers(map, explorer);
listenToKeys(map, explorer, stepSetting);
on("scene", "change", () => {
  explorer.show(scenes[sceneList.selectedIndex]);
  fillScene();
});
on("setting", "change", stepSetting.bind(null, 0));
on("previous", "click", stepSetting.bind(null, -1));
on("next", "click", stepSetting.bind(null, 1));
on("blend", "input", () => {
  slide();
  explorer.animate();
});
on("go", "click", findPose);
search.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    findPose();
  }
});
on("zoom-in", "click", zoomBy.bind(null, ZOOM_STEP));
on("zoom-out", "click", zoomBy.bind(null, 1 / ZOOM_STEP));
on("fit", "click", () => {
  explorer.fit();
});
on("top", "click", () => {
  explorer.camera.lookDown();
  explorer.fit();
});
