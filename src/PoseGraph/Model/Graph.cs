namespace PoseGraph.Model;

/// <summary>
/// The measurements of a problem, apart from any estimate. Nobody writes to its arrays: a changed graph is a
/// <c>with</c> copy that shares the rest.
/// </summary>
internal sealed record Graph
{
    /// <summary>What messages call it: the file's name as the user gave it.</summary>
    public required string Name { get; init; }

    /// <summary>Rising. A pose's index is its place here.</summary>
    public required ulong[] PoseIds { get; init; }

    /// <summary>Rising. A landmark's index is its place here.</summary>
    public ulong[] LandmarkIds { get; init; } = [];

    /// <summary>The vertex values of the file; the origin where it gives none.</summary>
    public required Estimate Vertices { get; init; }

    /// <summary>For each pose and then each landmark, whether the file gives its value.</summary>
    public required bool[] HasVertex { get; init; }

    /// <summary>Indices of the held poses, rising.</summary>
    public int[] FixedPoses { get; init; } = [];

    /// <summary>Indices of the held landmarks, rising.</summary>
    public int[] FixedLandmarks { get; init; } = [];

    /// <summary>The pose-to-pose edges, possibly none. No edge joins a pose to itself.</summary>
    public required EdgeSet Relative { get; init; }

    /// <summary>Landmark edges and priors: a set for each kind that occurs.</summary>
    public EdgeSet[] OtherEdges { get; init; } = [];

    public ResidualFrame Frame { get; init; }

    /// <summary>Whether the file gave any pose-to-pose edge an Ω. If not, all were read as the identity.</summary>
    public bool HasOwnWeights { get; init; }

    /// <summary>The file's sensor offsets, kept for saving. Priors carry their own copy.</summary>
    public SensorOffset[] SensorOffsets { get; init; } = [];

    /// <summary>The file's laser scans, by rising pose. They constrain nothing.</summary>
    public LaserScan[] Scans { get; init; } = [];

    /// <summary>The lines that saving may copy. Null for a graph that no file holds, or a very large one.</summary>
    public SourceText? Source { get; init; }

    /// <summary>2 or 3.</summary>
    public int Dimension => Relative.Dimension;

    public int PoseCount => PoseIds.Length;

    public int LandmarkCount => LandmarkIds.Length;

    public EdgeSet[] EdgeSets => [Relative, .. OtherEdges];

    public int EdgeCount => EdgeSets.Sum(edges => edges.Count);

    public int LoopCount => Relative.IsLoop.AsSpan().Count(true);

    /// <summary>The loop closures or else the odometry among the pose-to-pose edges, rising.</summary>
    public int[] EdgesOf(bool loops) =>
        [.. Enumerable.Range(0, Relative.Count).Where(edge => Relative.IsLoop[edge] == loops)];

    /// <summary>The same graph with only the marked ones of its pose-to-pose edges.</summary>
    public Graph Keeping(bool[] isKept) => isKept.AsSpan().Contains(false)
        ? this with { Relative = Relative.Subset([.. Enumerable.Range(0, isKept.Length).Where(edge => isKept[edge])]) }
        : this;
}
