namespace PoseGraph.IO.Trajectories;

/// <summary>What poses can be saved as. Each is named as its file extension.</summary>
internal enum PoseFormat
{
    Csv,

    /// <summary>The whole graph, with the poses as its vertices.</summary>
    G2o,

    Tum,

    Kitti,
}

internal static class PoseFormats
{
    /// <summary>The format that a path's extension names, in any letter case, or null.</summary>
    public static PoseFormat? OfPath(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".CSV" => PoseFormat.Csv,
        ".G2O" => PoseFormat.G2o,
        ".TUM" => PoseFormat.Tum,
        ".KITTI" => PoseFormat.Kitti,
        _ => null,
    };
}
