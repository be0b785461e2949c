// The JSON that SceneWriter.cs writes, and its decoding. A string of base64 holds an array of numbers.

/**
 * @typedef {object} SceneData
 * @property {string} name
 * @property {boolean} isChart
 * @property {boolean} isSpatial
 * @property {number} yaw
 * @property {number} elevation
 * @property {Vector} origin What to add to a position to get the file's coordinates.
 * @property {string[]} notes
 * @property {TrackData[]} tracks
 * @property {ShapeData[]} shapes
 * @property {UnderlayData[]} underlays
 */

/**
 * @typedef {object} TrackData
 * @property {string} label
 * @property {string} color
 * @property {boolean} isReference
 * @property {boolean} showsEllipses
 * @property {boolean} showsLoops
 * @property {string} ids Of the poses, and then of the landmarks.
 * @property {string} [times]
 * @property {[StateData, ...StateData[]]} states
 * @property {[] | [EstimateData]} odometry
 * @property {string} [ends] Two vertices for each edge.
 * @property {string} [kinds]
 * @property {string} [lines]
 * @property {string} [scanPoses]
 * @property {string} [scanSizes]
 * @property {string} [scanPoints]
 */

/**
 * @typedef {{ points: string, headings: string }} EstimateData
 * @typedef {EstimateData & { label: string, verdict: string, isBest: boolean, rejected: string, costs?: string,
 *   shifts?: string, turns?: string, covariances?: string, errors?: string }} StateData
 * @typedef {{ label: string, color: string, width: number, isDashed: boolean, points: string,
 *   pairs?: string }} ShapeData
 * @typedef {{ mediaType: string, bytes: string, corner: Pixel, right: Pixel, down: Pixel }} UnderlayData
 * @typedef {[number, number, number]} Vector
 * @typedef {[number, number]} Pixel
 */

export const EDGE_KINDS = ["odometry", "loop closure", "sighting", "prior"];

/** @param {string | undefined} base64 Undefined gives no bytes. */
export function bytesOf(base64) {
  const text = atob(base64 ?? "");
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    bytes[index] = text.charCodeAt(index);
  }
  return bytes;
}

/** @param {string | undefined} base64 */
export function floatsOf(base64) {
  return new Float32Array(bytesOf(base64).buffer);
}

/** @param {string | undefined} base64 */
export function integersOf(base64) {
  return new Int32Array(bytesOf(base64).buffer);
}

/** @param {StateData} data What a state lacks is an empty array. */
export function decodeState(data) {
  return {
    points: floatsOf(data.points),
    headings: floatsOf(data.headings),
    rejected: new Set(integersOf(data.rejected)),
    costs: floatsOf(data.costs),
    shifts: floatsOf(data.shifts),
    turns: floatsOf(data.turns),
    covariances: floatsOf(data.covariances),
    errors: floatsOf(data.errors),
  };
}

/**
 * @param {Float32Array} points Three numbers each.
 * @param {number} index
 * @returns {Vector}
 */
export function pointAt(points, index) {
  return [points[3 * index], points[3 * index + 1], points[3 * index + 2]];
}
