namespace PoseGraph.Benchmarks;

/// <summary>What the PNG adds to a run.</summary>
internal static class Pictures
{
    public static void Run(Bench bench)
    {
        Bench.Head("Work", "Without", "With", "Added", "Target");
        string intel = Bench.Data("data/course/INTEL.txt"), million = bench.GridWorld(1_000_000);
        double[] whole = Launch.Medians(
            21, new Launch(bench.PoseGraph, Job(intel, "--no-plot")), new Launch(bench.PoseGraph, Job(intel)));
        Report("INTEL.txt, whole run", whole[0], whole[1], allowed: 0.06);

        // The solve of a million poses varies by more than its picture takes.
        Report("A million poses, writing", Writing(Job(million, "--no-plot")), Writing(Job(million)), allowed: 1);

        string[] Job(string graph, params string[] options) =>
            ["optimize", graph, "--out-dir", bench.Scratch("pictures"), .. options];

        double Writing(string[] job) =>
            Enumerable.Range(0, 3).Select(_ => (double)bench.Json(job)["seconds"]!["write"]!).Order().ElementAt(1);
    }

    private static void Report(string work, double without, double with, double allowed) => Bench.Row(
        work,
        Duel.Time(without),
        Duel.Time(with),
        Duel.Time(with - without),
        $"{Duel.Time(allowed)} {Bench.Verdict(with - without <= allowed)}");
}
