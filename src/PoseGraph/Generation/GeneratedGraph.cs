using PoseGraph.Geometry;
using PoseGraph.Graphs;

namespace PoseGraph.Generation;

/// <summary>A simulated graph, with what only a simulation knows.</summary>
/// <param name="Graph">Ids count from 0; odometry comes first, then loops. The vertices are the chained odometry.</param>
/// <param name="Truth">Starts at the origin.</param>
/// <param name="FalseLoops">Indices into the graph's relative edges, rising.</param>
internal sealed record GeneratedGraph(Graph Graph, PoseList Truth, int[] FalseLoops);
