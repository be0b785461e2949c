namespace PoseGraph.Benchmarks;

/// <summary>Jobs that could grow faster than the plain solve, at two sizes of a generated building.</summary>
internal static class Corners
{
    private static readonly int[] Sizes = [10_000, 100_000];

    public static void Run(Bench bench)
    {
        Bench.Head("Job", $"{Sizes[0]:N0} poses", $"{Sizes[1]:N0} poses", "Growth", "Memory of the larger");
        double plain = Measure(bench, "The plain solve", falseShare: 0);
        Measure(bench, "Without the proof", falseShare: 0, "--no-proof");
        double estimating = Measure(bench, "`--omega auto`", falseShare: 0, "--omega", "auto");
        Measure(bench, "2% false loops, and no `--robust`", falseShare: 0.02);
        Console.WriteLine(
            $"\n`--omega auto` takes {estimating / plain:F1}× the solve's memory; "
            + $"target 2.5× {Bench.Verdict(estimating <= 2.5 * plain)}");
    }

    /// <summary>Prints a row, and returns its megabytes.</summary>
    private static double Measure(Bench bench, string job, double falseShare, params string[] options)
    {
        string graph = bench.Scratch("corner.g2o");
        Launch.Measured[] runs = Array.ConvertAll(Sizes, poses =>
        {
            string[] generate = ["generate", "--poses", $"{poses}", "-o", graph];
            int loops = (int)bench.Json(generate)["loops"]!;
            bench.Json([.. generate, "--false-loops", $"{(int)(falseShare * loops)}"]);
            string[] solve = ["optimize", graph, "-o", bench.Scratch("corner.csv"), "--no-plot", .. options];
            var launch = new Launch(bench.PoseGraph, solve);
            Launch.Measured first = launch.RunWatched();
            return first.Seconds > 3 ? first : first with { Seconds = Launch.Medians(3, launch)[0] };
        });
        Bench.Row(
            job,
            Duel.Time(runs[0].Seconds),
            Duel.Time(runs[1].Seconds),
            $"{runs[1].Seconds / runs[0].Seconds:F1}×",
            $"{runs[1].Megabytes:F0} MB");
        return runs[1].Megabytes;
    }
}
