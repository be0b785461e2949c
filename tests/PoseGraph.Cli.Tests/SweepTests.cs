using System.Globalization;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public class SweepTests : Sandbox
{
    private static readonly string[] Product = ["--gamma", "0.1,10", "--omega", "1,1,1..100:2"];

    /// <summary>Headings that are ten times as exact as positions, so the right Ω is diag(1, 1, 100).</summary>
    public SweepTests() =>
        RunJson("generate", "--poses", "300", "--sigma", "0.05,0.05,0.005", "--loop-rate", "1", "-o", "hall.txt");

    [Theory]
    [InlineData("hall.txt", "--omega", "2,0.5,1,3,-2,200")]
    [InlineData("hall.txt", "--sigma", "0.3,0.1,0.07", "--frame", "local", "--omega-loop", "1,2,3")]
    [InlineData("hall.txt", "--method", "lm", "--init", "odometry", "--hold", "7")]
    [InlineData("hall.txt", "--omega", "auto")]
    [InlineData("data/garage.g2o")]
    [InlineData("data/garage.g2o", "--omega", "1,1,1,50,50,50")]
    public void ARowEqualsTheSingleRun(string graph, params string[] options)
    {
        graph = File.Exists(graph) ? graph : Repository.File(graph);
        JsonNode row = Runs([graph, "--gamma", "1,0.3", "--keep-poses", .. options])[1];
        JsonNode single = RunJson(["optimize", graph, "--gamma", "0.3", "-o", "single.csv", "--no-plot", .. options]);

        Assert.All(
            ["gamma", "omega", "cost", "odometry_cost", "iterations", "converged", "stop_reason"],
            key => Assert.Equal(single[key]?.ToJsonString(), row[key]?.ToJsonString()));
        Assert.Equal(
            File.ReadAllText("single.csv"),
            File.ReadAllText($"{Path.GetFileNameWithoutExtension(graph)}.run2.poses.csv"));
    }

    [Fact]
    public void AGraphMayFollowCrossValidate()
    {
        JsonNode before = RunJson("sweep", "--cross-validate", "hall.txt", "--no-plot");
        JsonNode after = RunJson("sweep", "hall.txt", "--cross-validate", "5", "--no-plot");
        Assert.Equal((double)after["runs"]![0]!["held_out_rms"]!, (double)before["runs"]![0]!["held_out_rms"]!);
    }

    [Theory]
    [InlineData("0.01,1,100", 0)]
    [InlineData("0.0001,0.001,0.01", 1)]
    [InlineData("0.001,0.01", 0)]
    public void ABestGammaAtAnEndOfTheRangeGetsAHint(string gammas, int hints) => Assert.Equal(
        hints,
        RunJson("sweep", "hall.txt", "--gamma", gammas, "--omega=1,1,100", "--best-by=deviance", "--no-plot")["hints"]!
            .AsArray().Count);

    [Fact]
    public void WithoutATruthOrCrossValidationNothingIsBestAndEveryOutputSaysWhy()
    {
        Outcome outcome = Run(["sweep", "hall.txt", .. Product, "--plot", "sweep.svg"]);

        Assert.DoesNotContain(Runs(["hall.txt", .. Product]), IsBest);
        Assert.All([outcome.Output, File.ReadAllText("sweep.md"), File.ReadAllText("sweep.svg")], text =>
        {
            Assert.Contains("costs under different weights cannot be compared", text, StringComparison.Ordinal);
            Assert.Contains("no setting is marked as best", text, StringComparison.Ordinal);
            Assert.DoesNotContain("negated", text, StringComparison.Ordinal);
        });
        Assert.Contains("open sweep.svg first", outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void NegatedLoopsAreMentionedInTheTableAndThePictureEvenAfterAMerge()
    {
        File.WriteAllLines("negated.txt", File.ReadLines("hall.txt").Select(SampleGraphs.WithLoopNegated));
        RunJson("sweep", "negated.txt", "--gamma", "1,2", "--shard", "1/2");
        RunJson("sweep", "negated.txt", "--gamma", "1,2", "--shard", "2/2");

        Outcome outcome = Run("sweep", "--merge", "sweep.2-of-2.json", "sweep.1-of-2.json", "--plot", "sweep.svg");

        Assert.All(
            [outcome.Output, outcome.Error, File.ReadAllText("sweep.md"), File.ReadAllText("sweep.svg")],
            text => Assert.Contains("were negated instead of inverted", text, StringComparison.Ordinal));
    }

    [Fact]
    public void TheCourseFilesReachTheirReferenceCosts()
    {
        string[][] reference =
            [.. File.ReadLines(Repository.Evidence("reference/course.tsv")).Select(line => line.Split('\t'))];
        JsonNode[] runs = Runs(
            Repository.PublicData("data/course/INTEL.txt"),
            Repository.PublicData("data/course/MIT.txt"),
            "--gamma=0.01..100:5",
            "--omega=1,1,1",
            "--omega=1,1,100",
            "--best-by=deviance");

        Assert.Equal(20, runs.Length);
        Assert.All(runs, run =>
        {
            string file = Path.GetFileName((string)run["file"]!);
            string[] row = reference.Single(cells =>
                cells[0] == $"course/{file}" && cells[1] == $"{run["gamma"]}" && cells[2] == $"1,1,{run["omega"]![5]}");
            Assert.InRange((double)run["cost"]!, 0, Number(row[4]) * (1 + Number(row[5]) + 1e-6) + 1e-6);
        });
        Assert.Contains(runs[10..], IsBest);
        Assert.All(runs[10..].Where(IsBest), run => Assert.Equal(100, (double)run["omega"]![5]!));
    }

    /// <summary>Two steps of 1 m and a loop of 2.3 m: each step stretches by 0.3γ / (1 + 2γ).</summary>
    [Fact]
    public void MeasuresOfALineHaveClosedForms()
    {
        File.WriteAllText("line.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 2 1 0 0\nEDGE_LOOP 0 2 2.3 0 0\n");
        File.WriteAllText("truth.txt", "0 0 0\n1 0 0\n2 0 0\n");

        JsonNode run = Runs("line.txt", "--gamma", "1,2", "--truth", "truth.txt", "--align", "none")[1];

        Assert.Equal(0.12, (double)run["odometry_translation_rms"]!, 1e-9);
        Assert.Equal(0.06, (double)run["loop_translation_rms"]!, 1e-9);
        Assert.Equal(0, (double)run["loop_heading_rms"]!, 1e-9);
        Assert.Equal(0.02 * Math.Sqrt(5.0 / 3), (double)run["distance_from_first"]!, 1e-9);
        Assert.Equal(0.12 * Math.Sqrt(5.0 / 3), (double)run["ate"]!, 1e-9);
    }

    /// <summary>
    /// One step measured twice, 0.5 m apart. Their difference has covariance (1 + 1/γ) Ω⁻¹ times the unknown scale, so
    /// γ drops out, and −2 log p is 3 log(0.25 Ωₓₓ / 3) − log det Ω.
    /// </summary>
    [Fact]
    public void TheDevianceOfOneRepeatHasAClosedForm()
    {
        File.WriteAllText("twice.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_LOOP 0 1 1.5 0 0\n");

        Assert.All(
            Runs("twice.txt", "--gamma", "0.1,7", "--omega", "2,3,5", "--omega", "20,30,50"),
            run => Assert.Equal(3 * Math.Log(0.5 / 3) - Math.Log(30), (double)run["deviance"]!, 1e-9));
    }

    /// <summary>The estimator reaches the same likelihood's peak by another road, through leverages.</summary>
    [Fact]
    public void TheEstimatedOmegaHasTheLowestDeviance()
    {
        JsonNode auto = Runs("hall.txt", "--omega", "auto")[0];
        double ratio = (double)auto["omega"]![5]! / (double)auto["omega"]![0]!;

        Assert.All(
            Runs(
                "hall.txt",
                "--omega",
                string.Create(CultureInfo.InvariantCulture, $"1,1,{0.9 * ratio}..{1.1 * ratio}:2")),
            near => Assert.InRange((double)near["deviance"]! - (double)auto["deviance"]!, 0.01, 2));
    }

    /// <summary>Each loop is predicted by the steps and the other loop, which give 2 + (z − 2) 2γ / (1 + 2γ).</summary>
    [Fact]
    public void HeldOutLoopsTakeNoPartInTheSolve()
    {
        File.WriteAllText(
            "line.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 2 1 0 0\nEDGE_LOOP 0 2 2.3 0 0\nEDGE_LOOP 0 2 2.6 0 0\n");

        JsonNode[] runs = Runs("line.txt", "--gamma", "1,0", "--cross-validate");

        Assert.Equal(Math.Sqrt((0.1 * 0.1 + 0.4 * 0.4) / 2), (double)runs[0]["held_out_rms"]!, 1e-9);
        Assert.Equal(0.45, (double)runs[1]["held_out_median"]!, 1e-9);
        Assert.Equal([true, false], runs.Select(IsBest));
    }

    [Fact]
    public void ALoopThatJoinsTwoSessionsIsNeverHeldOut()
    {
        File.WriteAllText(
            "two.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 5 6 1 0 0\nEDGE_LOOP 1 5 9 0 0\nEDGE_LOOP 5 6 1.25 0 0\n");

        Assert.Equal(0.25, (double)Runs("two.txt", "--cross-validate", "2")[0]["held_out_rms"]!, 1e-9);
    }

    [Theory]
    [InlineData("deviance", "--best-by", "deviance")]
    [InlineData("ate", "--truth", "hall.truth.csv")]
    [InlineData("held_out_rms", "--cross-validate")]
    [InlineData("loop_heading_rms", "--truth", "hall.truth.csv", "--best-by", "loop_heading_rms")]
    public void TheTrueWeightsWinThoughTheirCostIsHigher(string measure, params string[] options)
    {
        JsonNode[] runs = Runs(["hall.txt", "--omega", "1,1,0.01", "--omega", "1,1,100", .. options]);

        Assert.Equal([false, true], runs.Select(IsBest));
        Assert.Equal(measure, (string)runs[1]["best_by"]!);
        Assert.True((double)runs[1]["cost"]! > (double)runs[0]["cost"]!);
    }

    [Theory]
    [InlineData("--best-by", "deviance")]
    [InlineData("--truth", "hall.truth.csv")]
    public void WeightsThatDifferOnlyInScaleTie(params string[] options)
    {
        Outcome outcome = Run(
            ["sweep", "hall.txt", "--omega", "1,1,100..0.01:2", "--omega", "7,7,700", "--no-plot", .. options]);

        Assert.Matches("2 settings tie, .*: runs 1, 3", outcome.Output);
    }

    [Theory]
    [InlineData("positive definite", "--omega", "1,1,1", "--omega", "1,1,-1")]
    [InlineData("γ is -1", "--gamma", "1,-1")]
    [InlineData("2D", "--omega", "1,1,1", "--omega", "1,1")]
    public void AFailedSettingIsAMarkedRow(string reason, params string[] options)
    {
        Outcome outcome = Run(["sweep", "hall.txt", "--json", "--plot", "sweep.svg", .. options]);

        JsonArray runs = outcome.Json["runs"]!.AsArray();
        Assert.Equal(1, outcome.Exit);
        Assert.Equal([true, false], runs.Select(run => (bool)run!["converged"]!));
        Assert.Contains(reason, (string)runs[1]!["error"]!, StringComparison.Ordinal);
        Assert.StartsWith("error: run 2 failed", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("FAILED", File.ReadAllText("sweep.md"), StringComparison.Ordinal);
        Assert.Equal(3, File.ReadAllLines("sweep.csv").Length);
    }

    [Fact]
    public void ARobustRowEqualsTheSingleRunAndIsScoredWithoutFalseLoops()
    {
        RunJson("generate", "--poses", "300", "--loop-rate", "1", "--false-loops", "5", "-o", "spoilt.g2o");

        JsonNode[] runs = Runs("spoilt.g2o", "--gamma", "1,100", "--robust", "--best-by", "deviance");
        JsonNode single = RunJson("optimize", "spoilt.g2o", "--robust", "--no-plot");

        Assert.Equal((double)single["cost"]!, (double)runs[0]["cost"]!);
        Assert.Equal(5, (int)runs[0]["rejected_loops"]!);
        Assert.InRange((double)runs[0]["loop_translation_rms"]!, 0.005, 0.05);
        Assert.Equal([true, false], runs.Select(IsBest));
    }

    [Fact]
    public void AGraphThatNoSettingCanSolveIsRefused()
    {
        File.WriteAllText("two.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 5 6 1 0 0\nEDGE_LOOP 1 5 9 0 0\n");

        AssertRefused("undetermined", "sweep", "two.txt", "--gamma", "0", "--omega", "1,1,1..10:2");
        Assert.Equal(1, Run("sweep", "two.txt", "--gamma", "0,1", "--no-plot").Exit);
    }

    [Fact]
    public void ARunThatDidNotConvergeIsNeverBest()
    {
        Outcome outcome =
            Run("sweep", "hall.txt", "--gamma", "1,2", "--max-iterations", "1", "--init", "odometry", "--no-plot");

        Assert.Equal(1, outcome.Exit);
        Assert.Contains("no run converged", outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void MergedShardsGiveTheSameFilesAsTheWholeSweep()
    {
        File.Copy("hall.txt", "copy.txt");
        string[] sweep =
            ["sweep", "hall.txt", "copy.txt", .. Product, "--truth", "hall.truth.csv", "--cross-validate", "2"];
        RunJson([.. sweep, "--plot", "whole/sweep.svg", "--out-dir", "whole", "--threads", "1"]);
        foreach (int shard in (int[])[3, 1, 2])
        {
            RunJson([.. sweep, "--shard", $"{shard}/3", "--out-dir", $"shards/{shard}", "--threads", $"{shard}"]);
        }

        File.Delete("copy.txt");
        RunJson("sweep", "--merge", "shards", "--plot", "merged/sweep.svg", "--out-dir", "merged");

        string[] whole = Directory.GetFiles("whole");
        Assert.Equal(12, whole.Length);
        Assert.All(
            whole, file => Assert.Equal(File.ReadAllText(file), File.ReadAllText($"merged/{Path.GetFileName(file)}")));
    }

    [Fact]
    public void AnIncompleteOrMixedSetOfShardsIsRefused()
    {
        RunJson("sweep", "hall.txt", "--gamma", "1,2", "--shard", "1/2");
        AssertRefused("shard 2/2 is missing", "sweep", "--merge", "sweep.1-of-2.csv");

        foreach (string[] other in (string[][])[["--gamma", "1,3"], ["--gamma", "1,2", "--method", "gn"]])
        {
            RunJson(["sweep", "hall.txt", "--shard", "2/2", .. other]);
            AssertRefused("different sweeps", "sweep", "--merge", ".");
        }

        File.AppendAllText("hall.txt", "EDGE_LOOP 0 2 1 0 0\n");
        RunJson("sweep", "hall.txt", "--gamma", "1,2", "--shard", "2/2");
        AssertRefused("different sweeps", "sweep", "--merge", ".");

        File.WriteAllText(
            "sweep.2-of-2.json",
            File.ReadAllText("sweep.1-of-2.json").Replace("\"poses\":[0,", "\"poses\":[", StringComparison.Ordinal));
        AssertRefused("damaged", "sweep", "--merge", ".");
        AssertRefused("not a shard", "sweep", "--merge", "hall.txt");
    }

    [Fact]
    public void AUsersTextStaysText()
    {
        File.Move("hall.txt", "=a|b.txt");
        File.WriteAllText("settings.csv", "name,gamma\n\"@SUM(1,\"\"2\"\")\",1\n<b>*x*</b>,2\n");

        RunJson("sweep", "=a|b.txt", "--settings", "settings.csv", "--plot", "sweep.svg");

        string row = File.ReadAllLines("sweep.csv")[1], markdown = File.ReadAllText("sweep.md");
        Assert.StartsWith("'=a|b.txt,1,\"1,1,1\",", row, StringComparison.Ordinal);
        Assert.Contains(",\"'@SUM(1,\"\"2\"\")\",", row, StringComparison.Ordinal);
        Assert.Contains(@"=a\|b.txt", markdown, StringComparison.Ordinal);
        Assert.Contains(@"&lt;b&gt;\*x\*&lt;/b&gt;", markdown, StringComparison.Ordinal);
        Assert.DoesNotContain("<b>", File.ReadAllText("sweep.svg"), StringComparison.Ordinal);
    }

    [Fact]
    public void TheDefaultFilesAreTablesAndPicturesAndTheTableCanBeRunAgain()
    {
        RunJson(["sweep", "hall.txt", .. Product, "--sigma", "1,1,0.3", "--out-dir", "out"]);
        RunJson("sweep", "hall.txt", "--settings", "out/sweep.csv", "--no-plot", "--strict");

        Assert.Equal(
            ["csv", "difference.png", "gamma.png", "md", "omega.png", "overlay.png", "png"],
            Files.Where(file => file.StartsWith("out/sweep.", StringComparison.Ordinal)).Select(file => file[10..]));
        Assert.Equal(File.ReadAllText("out/sweep.csv"), File.ReadAllText("sweep.csv"));
    }

    [Theory]
    [InlineData("γ is -1", "--gamma", "-1")]
    [InlineData("positive definite", "--omega", "1,1,0", "--gamma", "1,2")]
    [InlineData("neither a number nor a range", "--gamma", "1..10")]
    [InlineData("over 100,000 settings", "--gamma", "1..2:1000", "--omega", "1,1,1..2:1000")]
    [InlineData("3 numbers above 0 (--sigma)", "--sigma", "1,1,0")]
    [InlineData("can be estimated", "--sigma", "auto")]
    [InlineData("--shard must be", "--shard", "0/4")]
    [InlineData("no such file", "missing.txt")]
    [InlineData("needs --truth", "--best-by", "ate")]
    [InlineData("--merge takes no --gamma", "--merge", "--gamma", "1")]
    public void BadUsageIsRefused(string message, params string[] options) =>
        AssertRefused(message, ["sweep", "hall.txt", .. options]);

    private static bool IsBest(JsonNode run) => (bool)run["best"]!;

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static JsonNode[] Runs(params string[] arguments) =>
        [.. RunJson(["sweep", .. arguments, "--no-plot"])["runs"]!.AsArray().Select(run => run!)];
}
