import { EDGE_KINDS, bytesOf, decodeState, floatsOf, integersOf } from "./data.js";
/** @import { TrackData } from "./data.js" */

/** A path or a graph, at one setting and one place of the slider. Landmarks are numbered after the poses. */
export class Track {
  /** @param {TrackData} data */
  constructor(data) {
    this.data = data;
    this.ids = new BigUint64Array(bytesOf(data.ids).buffer);
    this.times = new Float64Array(bytesOf(data.times).buffer);
    this.ends = integersOf(data.ends);
    this.kinds = bytesOf(data.kinds);
    this.lines = integersOf(data.lines);
    this.odometry = floatsOf(data.odometry[0]?.points);
    this.odometryHeadings = floatsOf(data.odometry[0]?.headings);
    this.scanPoses = integersOf(data.scanPoses);
    this.scanSizes = integersOf(data.scanSizes);
    this.scanHits = floatsOf(data.scanPoints);
    this.state = decodeState(data.states[0]);
    this.poseCount = this.state.headings.length;

    // These follow the slider.
    this.points = this.state.points.slice();
    this.headings = this.state.headings.slice();
    this.scanPoints = new Float32Array(this.scanHits.length / 2 * 3);

    /** Of the points, in the last frame. */
    this.pixels = new Float32Array(this.points.length / 3 * 2);
    this.pathPairs = data.ends === undefined
      ? Int32Array.from({ length: 2 * this.poseCount - 2 }, (_, end) => (end + 1) >> 1)
      : this.pairsOf("odometry");
    this.sightingPairs = this.pairsOf("sighting");
    this.loopPairs = this.pairsOf("loop closure");
    this.rejectedPairs = this.pairsOf("rejected edge");
  }

  /** @param {number} setting A track with one state keeps it. */
  choose(setting) {
    if (this.data.states.length > 1) {
      this.state = decodeState(this.data.states[setting]);
      this.loopPairs = this.pairsOf("loop closure");
      this.rejectedPairs = this.pairsOf("rejected edge");
    }
  }

  /** @param {number} share From 0, the odometry, to 1, the solution. */
  blend(share) {
    const { points, headings, odometry, odometryHeadings } = this;
    points.set(this.state.points);
    headings.set(this.state.headings);
    if (share < 1) {
      for (let index = 0; index < odometry.length; index++) {
        points[index] += (1 - share) * (odometry[index] - points[index]);
      }
      for (let pose = 0; pose < odometryHeadings.length; pose++) {
        const turn = odometryHeadings[pose] - headings[pose];
        headings[pose] += (1 - share) * (turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI)));
      }
    }
    this.#placeScans();
  }

  /** @param {number} edge */
  kindOf(edge) {
    return this.state.rejected.has(edge) ? "rejected edge" : EDGE_KINDS[this.kinds[edge]];
  }

  /** @param {string} kind */
  pairsOf(kind) {
    return this.ends.filter((_, end) => this.kindOf(end >> 1) === kind);
  }

  /** @param {number} most The edges of highest cost, or of longest residual where costs are not known. */
  worstEdges(most) {
    const sizes = this.state.costs.length > 0 ? this.state.costs : this.state.shifts;
    const least = sizes.slice().sort().at(-most) ?? 0;
    return [...sizes.keys()]
      .filter((edge) => sizes[edge] >= least)
      .sort((first, second) => sizes[second] - sizes[first])
      .slice(0, most);
  }

  #placeScans() {
    const { points, scanHits, scanPoints } = this;
    let hit = 0;
    this.scanPoses.forEach((pose, scan) => {
      const cosine = Math.cos(this.headings[pose]);
      const sine = Math.sin(this.headings[pose]);
      for (const end = hit + this.scanSizes[scan]; hit < end; hit++) {
        scanPoints[3 * hit] = points[3 * pose] + cosine * scanHits[2 * hit] - sine * scanHits[2 * hit + 1];
        scanPoints[3 * hit + 1] = points[3 * pose + 1] + sine * scanHits[2 * hit] + cosine * scanHits[2 * hit + 1];
        scanPoints[3 * hit + 2] = points[3 * pose + 2];
      }
    });
  }
}
