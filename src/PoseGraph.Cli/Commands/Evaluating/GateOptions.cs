using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Evaluating;

/// <summary>Whether an estimate met one limit, and the line that says so.</summary>
internal sealed record Verdict(bool Passed, string Text);

/// <summary>The limits that make <c>evaluate</c> a test.</summary>
internal sealed class GateOptions
{
    private const double LowCoverage = 0.8;

    private readonly Option<double?> maxAte =
        Flags.NotNegative("--max-ate", "METRES", "Exit 1 if the RMSE of the absolute position error is above this");

    private readonly Option<double?> maxRpe =
        Flags.NotNegative("--max-rpe", "METRES", "Exit 1 if the RMSE of the relative position error is above this");

    private readonly Option<double?> minCoverage = Flags.Parsed<double>(
        "--min-coverage",
        "SHARE",
        "Exit 1 if less of the truth than this is paired, such as 0.9",
        "a share from 0 to 1, or a percentage such as 90%",
        text => Flags.ParseNumber(text.TrimEnd('%')) / (text.EndsWith('%') ? 100 : 1) is >= 0 and <= 1 and var share
            ? share
            : null);

    public Symbol[] Symbols => [maxAte, maxRpe, minCoverage];

    /// <summary>A verdict for each limit that is set. Without a limit of its own, low coverage is a warning.</summary>
    public IEnumerable<Verdict> Judge(Job job, Score score)
    {
        if (job.Get(maxAte) is { } ate)
        {
            double rmse = score.Absolute?.Translation.Rmse
                ?? throw new InputException("relations give no absolute error", "use --max-rpe in place of --max-ate");
            yield return AtMost("ATE", rmse, maxAte, ate);
        }

        if (job.Get(maxRpe) is { } rpe)
        {
            yield return AtMost("RPE", score.Relative.Translation.Rmse, maxRpe, rpe);
        }

        string coverage = Score.Percent(score.Coverage);
        if (job.Get(minCoverage) is { } least)
        {
            bool passed = score.Coverage >= least;
            yield return new Verdict(
                passed, $"coverage {coverage} {(passed ? "meets" : "is below")} --min-coverage {least}");
        }
        else if (score.Coverage < LowCoverage)
        {
            job.Diagnostics.Warn(
                "low_coverage",
                score.Name,
                0,
                $"the coverage is only {coverage} of the truth, and the errors say nothing of the rest",
                "check that the run did not stop or lose its track; --min-coverage makes this a failure");
        }
    }

    /// <summary>A gate must never pass for want of anything to measure.</summary>
    public void CheckMeasurable(Job job, string name, Comparison comparison)
    {
        if (!double.IsFinite(comparison.Absolute.Translation.Rmse))
        {
            throw new InputException(
                name, 0, "the coordinates are too large to compare", "check the units and the columns");
        }

        if (comparison.Relative.Count > 0)
        {
            return;
        }

        string problem = $"{Numerals.Count(comparison.Pairs.Count, "pair")} of poses can give no relative error "
            + $"over {comparison.Delta}";
        string remedy = comparison.Delta != new Delta(1) ? "lower --delta" : "compare longer paths";
        bool fitsByAlignment = comparison is { Pairs.Count: 1, Alignment: not Alignment.None };
        if (job.Get(maxRpe) is not null || (fitsByAlignment && job.Get(maxAte) is not null))
        {
            throw new InputException(name, 0, problem, remedy);
        }

        job.Diagnostics.Warn("no_relative_error", name, 0, problem, remedy);
    }

    private static Verdict AtMost(string measure, double value, Option option, double limit) =>
        new(value <= limit, $"{measure} {value:G6} m is {(value <= limit ? "within" : "above")} {option.Name} {limit}");
}
