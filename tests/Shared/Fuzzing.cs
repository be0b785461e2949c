using System.Globalization;

namespace PoseGraph.Testing;

/// <summary>How hard the tests that damage their inputs try.</summary>
internal static class Fuzzing
{
    /// <summary>Slow commands take a share of it. Set <c>POSEGRAPH_FUZZ_RUNS</c> for a long run.</summary>
    public static int Runs { get; } =
        int.Parse(Environment.GetEnvironmentVariable("POSEGRAPH_FUZZ_RUNS") ?? "1000", CultureInfo.InvariantCulture);
}
