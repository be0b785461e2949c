import { pointAt } from "./data.js";
/** @import { SceneData } from "./data.js" */
/** @import { Choice } from "./stage.js" */
/** @import { Track } from "./track.js" */

/** @param {number} value Is given three significant digits. */
function short(value) {
  const rounded = Number(value.toPrecision(3));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

/** @param {number} radians */
function degrees(radians) {
  return `${short(radians * 180 / Math.PI)}°`;
}

/**
 * Such as "loop closure 4 → 9".
 * @param {Track} track
 * @param {number} edge
 */
export function edgeName(track, edge) {
  const ends = new Set(track.ends.subarray(2 * edge, 2 * edge + 2));
  return `${track.kindOf(edge)} ${[...ends].map((vertex) => String(track.ids[vertex])).join(" → ")}`;
}

/**
 * What the list of the worst edges ranks by.
 * @param {Track} track
 * @param {number} edge
 */
export function edgeSize({ state }, edge) {
  return state.costs.length > 0 ? short(state.costs[edge]) : `${short(state.shifts[edge])} m`;
}

/**
 * What is known of a vertex or an edge in the solution, a line a fact.
 * @param {Choice} choice
 * @param {SceneData} scene
 */
export function describe({ track, isEdge, index }, scene) {
  const facts = isEdge ? edgeFacts(track, index) : vertexFacts(track, index, scene);
  return [...facts, scene.tracks.length > 1 && `of ${track.data.label}`].filter((fact) => fact !== false).join("\n");
}

/**
 * @param {Track} track
 * @param {number} edge
 */
function edgeFacts(track, edge) {
  const { costs, shifts, turns } = track.state;
  return [
    edgeName(track, edge),
    track.lines[edge] > 0 && `line ${String(track.lines[edge])}`,
    edge < shifts.length && `residual ${short(shifts[edge])} m, ${degrees(turns[edge])}`,
    edge < costs.length && `cost ${short(costs[edge])}`,
  ];
}

/**
 * @param {Track} track
 * @param {number} vertex
 * @param {SceneData} scene
 */
function vertexFacts({ state, ids, times, poseCount }, vertex, { origin, isSpatial }) {
  const isPose = vertex < poseCount;
  const axes = isSpatial ? ["x", "y", "z"] : ["x", "y"];
  const point = pointAt(state.points, vertex);
  const position = axes.map((name, axis) => `${name} ${(point[axis] + origin[axis]).toFixed(3)}`);
  const [xx, , , yy, , zz, heading] = state.covariances.subarray(7 * vertex);
  const sigmas = axes.map((_, axis) => `${short(Math.sqrt([xx, yy, zz][axis]))} m`);
  return [
    `${isPose ? "pose" : "landmark"} ${String(ids[vertex])}`,
    vertex < times.length && `time ${times[vertex].toFixed(3)} s`,
    `${position.join(", ")} m`,
    isPose && `heading ${degrees(state.headings[vertex])}`,
    state.covariances.length > 0 && `σ ${[...sigmas, ...isPose ? [degrees(Math.sqrt(heading))] : []].join(", ")}`,
    Number.isFinite(state.errors[vertex]) && `${short(state.errors[vertex])} m from the truth`,
  ];
}
