using System.Text.Json.Nodes;
using PoseGraph.Analysis;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Workflows;

namespace PoseGraph.Cli.Common;

/// <summary>What every command says of <c>--omega auto</c>.</summary>
internal static class NoiseReport
{
    /// <summary>Why there is no estimate, or only a rough one. Null if all is well.</summary>
    public static string? Doubt(NoiseEstimate noise) => noise.Verdict switch
    {
        NoiseVerdict.TooFewLoops => "there are too few loop closures to estimate Ω (it takes "
            + $"{(noise.Dimension == 2 ? 5 : 3)}, or as many other measurements that check the odometry)",
        NoiseVerdict.NoNoise => "the measurements agree exactly, so there is no noise to estimate Ω from",
        NoiseVerdict.Singular => "Ω cannot be estimated, as JᵀΩJ is singular to working precision",
        NoiseVerdict.Rough => "the estimate of Ω is rough, as there are too few loop closures or other checks "
            + "to tell translation noise from rotation noise, or some of them are false",
        _ => null,
    };

    public static void Warn(WeightedSolve solve, Diagnostics diagnostics)
    {
        if (solve is { Noise: { } noise, Graph: var graph } && Doubt(noise) is { } doubt)
        {
            string fallback = noise.Omega is not null
                ? ""
                : graph.HasOwnWeights ? ", so the file's is used" : ", so Ω = I is used";
            diagnostics.Warn("noise", graph.Name, 0, doubt + fallback, "give your sensor's noise with --sigma");
        }
    }

    /// <summary>Such as <c>σ = 0.02 m ± 5% in translation and 0.01 rad ± 7% in heading</c>.</summary>
    public static string Sigmas(NoiseEstimate noise) =>
        $"σ = {Level(noise.Translation, 1, "m")} in translation and "
        + (noise.Dimension == 2
            ? $"{Level(noise.Rotation, 1, "rad")} in heading"
            : $"{Level(noise.Rotation, 2, "rad")} in rotation");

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
