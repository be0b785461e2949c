using PoseGraph.Input;

namespace PoseGraph.IO.Trajectories;

/// <summary>Tells formats from the names of files.</summary>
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

    /// <summary>The same, or a refusal.</summary>
    public static PoseFormat Require(string path) => OfPath(path) ?? throw new InputException(
        path, 0, "the extension names no format", "end the name in .csv, .g2o, .tum or .kitti");
}
