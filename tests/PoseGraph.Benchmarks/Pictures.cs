namespace PoseGraph.Benchmarks;

/// <summary>What the PNG adds to a whole run.</summary>
internal static class Pictures
{
    public static void Run(Bench bench)
    {
        Bench.Head("Graph", "Without", "With", "Added", "Target");
        Measure(bench, Bench.Data("data/course/INTEL.txt"), rounds: 21, allowed: 0.06);
        Measure(bench, bench.GridWorld(1_000_000), rounds: 3, allowed: 1);
    }

    private static void Measure(Bench bench, string graph, int rounds, double allowed)
    {
        string[] job = ["optimize", graph, "--out-dir", bench.Scratch("pictures")];
        double[] times = Launch.Medians(
            rounds, new Launch(bench.PoseGraph, [.. job, "--no-plot"]), new Launch(bench.PoseGraph, job));
        double added = times[1] - times[0];
        Bench.Row(
            Path.GetFileName(graph),
            Duel.Time(times[0]),
            Duel.Time(times[1]),
            Duel.Time(added),
            $"{Duel.Time(allowed)} {Bench.Verdict(added <= allowed)}");
    }
}
