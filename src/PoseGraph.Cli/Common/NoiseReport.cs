using System.Text.Json.Nodes;
using PoseGraph.Analysis;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Workflows;

namespace PoseGraph.Cli.Common;

/// <summary>What every command says of <c>--omega auto</c>.</summary>
internal static class NoiseReport
{
    public static void Warn(WeightedSolve solve, Diagnostics diagnostics) =>
        solve.Noise?.Warn(solve.Graph, diagnostics);

    /// <summary>Such as <c>σ = 0.02 m ± 5% in translation and 0.01 rad ± 7% in heading</c>.</summary>
    public static string Sigmas(NoiseEstimate noise) =>
        $"σ = {Level(noise.Translation, 1, "m")} in translation and "
        + Level(noise.Rotation, noise.Space.RadiansPerResidual, "rad")
        + (noise.Space.RotationSize == 1 ? " in heading" : " in rotation");

    /// <summary>One line, or none if there is no estimate.</summary>
    public static IEnumerable<string> Summary(NoiseEstimate? noise) => noise?.Omega is { } omega
        ? [$"estimated {Sigmas(noise)}; to reuse it: --omega {string.Join(',', omega)}"]
        : [];

    /// <summary><c>sigma</c> is as <c>--sigma</c> takes it. Null if there is no estimate.</summary>
    public static JsonObject? ToJson(NoiseEstimate? noise) => noise?.Omega is { } omega
        ? new JsonObject
        {
            ["sigma"] = Json.Array(omega.Select(weight => 1 / Math.Sqrt(weight))),
            ["translation_redundancy"] = noise.Translation.Redundancy,
            ["rotation_redundancy"] = noise.Rotation.Redundancy,
            ["rounds"] = noise.Rounds,
            ["settled"] = noise.Verdict == NoiseVerdict.Settled,
        }
        : null;

    private static string Level(NoiseLevel level, double scale, string unit) =>
        $"{scale * level.Sigma:G3} {unit} "
        + (level.RelativeError < 0.7 ? $"± {Math.Max(1, 100 * level.RelativeError):F0}%" : "(a guess)");
}
