using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.IO.Trajectories;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Common;

/// <summary>The options that say how a path is paired with a reference and aligned to it.</summary>
/// <param name="usual">The alignment when none is asked for.</param>
internal sealed class ComparisonOptions(Alignment usual = Alignment.Rigid)
{
    private readonly Option<Alignment?> align = Flags.Choice<Alignment>(
        "--align", $"How a path may be moved to fit its reference [default: {Json.Word(usual)}]");

    private readonly Option<PairingKey?> key = Flags.Choice<PairingKey>(
        "--pair-by", "What matches poses [default: time if both have it, else id, else line]");

    private readonly Option<double?> maxTimeDifference = Flags.NotNegative(
        "--max-time-difference", "SECONDS", "The most by which the times of a pair may differ [default: 0.01]");

    private readonly Option<double?> timeOffset =
        Flags.Number("--time-offset", "SECONDS", "Added to a path's times to get its reference's [default: 0]");

    private readonly Option<string?> timestamps =
        Flags.Text("--timestamps", "FILE", "Times for a file that has none: line n is for the n-th pose by rising id");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [align, key, maxTimeDifference, timeOffset, timestamps];

    public Alignment AlignmentOf(Job job) => job.Get(align) ?? usual;

    public double TimeOffsetOf(Job job) => job.Get(timeOffset) ?? 0;

    public Pairing PairingOf(Job job) => new(
        job.Get(key) ?? PairingKey.Auto,
        job.Get(maxTimeDifference) ?? Pairing.DefaultTimeDifference,
        TimeOffsetOf(job));

    /// <summary>Brings GPS logs into one frame, and gives <c>--timestamps</c> to files without times.</summary>
    public TrajectoryFile[] WithTimestamps(Job job, params TrajectoryFile[] files) =>
        TrajectoryInput.WithTimestamps(job, job.Get(timestamps), TrajectoryInput.InOneFrame(job, files));

    /// <summary>Pairs the poses, and warns when few of them find a partner. No pairs is a refusal.</summary>
    public PosePairs Pair(Job job, TrajectoryFile estimate, TrajectoryFile truth)
    {
        PosePairs pairs = PairingOf(job).Match(estimate.Path, truth.Path, estimate.Name, truth.Name);
        int possible = Math.Min(estimate.Path.Poses.Count, truth.Path.Poses.Count);
        if (2 * pairs.Count < possible)
        {
            string byLine = estimate.Path.Poses.Count == truth.Path.Poses.Count ? ", or give --pair-by line" : "";
            job.Diagnostics.Warn(
                "few_pairs",
                estimate.Name,
                0,
                $"only {pairs.Count} of {possible} poses have a partner in {truth.Name}",
                (pairs.Key == PairingKey.Time ? "raise --max-time-difference, or check the clocks" : "check the ids")
                + byLine);
        }

        return pairs;
    }

    /// <summary>Pairs, aligns and measures.</summary>
    public Comparison Compare(Job job, TrajectoryFile estimate, TrajectoryFile truth, Delta? delta = null) =>
        new(estimate.Path, truth.Path, Pair(job, estimate, truth), AlignmentOf(job), delta);
}
