using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Checking;

/// <summary>
/// Finds a mistaken convention by testing whether another reading of the measurements is far likelier. Each reading
/// rejects its own false loops, so these neither hide a mistake nor feign one.
/// </summary>
internal sealed class Conventions
{
    /// <summary>
    /// A reading must gain this much log likelihood, and more for each loop that it changes.
    /// </summary>
    private const double LeastGain = 8, LeastGainEach = 0.25;

    /// <summary>
    /// With fewer loops, every reading is solved. With more, those that the short cycles clearly dislike are not.
    /// </summary>
    private const int ManyLoops = 200;

    /// <summary>
    /// At this gain on the short cycles, the tangle that wrong angles make need not be solved at all.
    /// </summary>
    private const double Decisive = 200;

    private readonly Graph graph;
    private readonly Screening screening;
    private readonly SolverOptions options;
    private readonly Lazy<LoopSelection> selection;
    private readonly int[] loops;

    /// <param name="graph">This is the graph as it is read so far.</param>
    /// <param name="known">This is its selection, if that has been made.</param>
    /// <param name="options">They give the threads and the observer.</param>
    public Conventions(Graph graph, LoopSelection? known, SolverOptions options)
    {
        this.graph = graph;
        this.options = options;
        screening = known?.Screening ?? Screening.Of(graph);
        selection = new(() => known ?? EdgeSelection.SelectLoops(screening, options));
        loops = graph.EdgesOf(loops: true);
    }

    /// <summary>It is that of the graph as it is read so far.</summary>
    public LoopSelection Selection => selection.Value;

    /// <summary>
    /// Gives the likeliest mistake and the selection once it is undone, or null if the file fits best as it is.
    /// </summary>
    /// <param name="inDegrees">This is the file read with angles in degrees, if that is still to be tried.</param>
    public (Finding Finding, LoopSelection Selection)? FindMistake(Graph? inDegrees)
    {
        Candidate[] angles = [.. AngleReadings(inDegrees).Select(Screen)];
        if (angles.MaxBy(angle => angle.Gain) is { Gain: > Decisive } sure)
        {
            return Describe(sure.Reading, EdgeSelection.SelectLoops(sure.Screening, options));
        }

        (Reading Reading, LoopSelection Selection, double Gain)? best = null;
        IEnumerable<Candidate> candidates = angles.Concat(TurnedReadings().Where(IsArguable).Select(Screen))
            .Where(IsWorthSolving);
        foreach ((Reading reading, Screening other, _) in candidates)
        {
            LoopSelection alternative = EdgeSelection.SelectLoops(other, options);
            double volume = Math.Max(other.LogVolume, screening.LogVolume);
            double count = Math.Min(loops.Length, reading.Edges.Length);
            double gain =
                alternative.Consensus.Likelihood(other, volume) - Selection.Consensus.Likelihood(screening, volume);

            // Loops that were picked for fitting must also pay for the picking.
            gain -= reading.IsPicked ? count * (1 + Math.Log(loops.Length / count)) : 0;
            bool isFarBetter = gain > LeastGain + LeastGainEach * count && alternative.Rejected.Length < loops.Length;
            best = isFarBetter && !(gain <= best?.Gain + 1) ? (reading, alternative, gain) : best;
        }

        return best is { } found ? Describe(found.Reading, found.Selection) : null;
    }

    private Candidate Screen(Reading reading)
    {
        var other = Screening.Of(reading.Apply(graph));
        return new Candidate(reading, other, other.Likelihood - screening.Likelihood);
    }

    private Reading[] AngleReadings(Graph? inDegrees)
    {
        int[] all = [.. Enumerable.Range(0, graph.Relative.Count)];
        int[][] choices = [all, loops, graph.EdgesOf(loops: false)];
        return inDegrees is { LoopCount: > 0 } && Reading.PassesRadians(inDegrees.Relative.Measurements, Math.PI)
            ? [.. choices.Where(edges => edges.Length > 0).Select(edges => Reading.Degrees(inDegrees, edges))]
            : [];
    }

    /// <summary>
    /// Turns all loops, those of one direction, or those that it rescues. The simpler come first, and win a tie.
    /// </summary>
    private IEnumerable<Reading> TurnedReadings()
    {
        int[] backward = Array.FindAll(loops, loop => graph.Relative.From[loop] > graph.Relative.To[loop]);
        int[][] choices = backward.Length == 0 || backward.Length == loops.Length
            ? [loops]
            : [loops, backward, [.. loops.Except(backward)]];
        Func<int[], Reading>[] turns = [Reading.Reversed, Reading.Negated];
        return choices.SelectMany(edges => turns.Select(turn => turn(edges)))
            .Concat(turns.Select(turn => turn(RescuedBy(turn)) with { IsPicked = true }))
            .Where(reading => reading.Edges.Length > 0);
    }

    /// <summary>
    /// Gives the rejected loops that fit the map once they are turned, if those are more than chance explains.
    /// </summary>
    private int[] RescuedBy(Func<int[], Reading> turn)
    {
        int[] rejected = Selection.Rejected;
        double[] before = SquaresOf(screening.Graph);
        double[] after = SquaresOf(turn(rejected).Apply(screening.Graph));
        double gate = Selection.Noise.Gate;
        int[] rescued = Array.FindAll(rejected, loop => after[loop] <= gate && before[loop] > 10 * gate);
        return 3 * rescued.Length >= rejected.Length ? rescued : [];
    }

    /// <summary>
    /// A reading is not worth a solve if the map fits nearly all of many loops, and refutes most once turned.
    /// </summary>
    private bool IsArguable(Reading reading)
    {
        if (loops.Length < ManyLoops || !FitsAsItIs(reading))
        {
            return true;
        }
        double[] squares = SquaresOf(reading.Apply(screening.Graph));
        return 2 * reading.Edges.Count(loop => squares[loop] > Selection.Noise.Gate) < reading.Edges.Length;
    }

    /// <summary>Edges that fit as they are need the short cycles to speak for another reading.</summary>
    private bool IsWorthSolving(Candidate candidate) => loops.Length < ManyLoops
        || candidate.Reading.IsPicked
        || candidate.Gain > (FitsAsItIs(candidate.Reading) ? LeastGain : -LeastGain);

    private bool FitsAsItIs(Reading reading) =>
        10 * reading.Edges.Count(edge => !Selection.IsKept[edge]) <= Math.Min(loops.Length, reading.Edges.Length);

    private double[] SquaresOf(Graph read) => Residuals.Squares(read.Relative, ResidualFrame.Local, Selection.Estimate);

    /// <summary>Gives null unless the loops that the reading keeps also cost less in it.</summary>
    private (Finding, LoopSelection)? Describe(Reading reading, LoopSelection better)
    {
        string which = reading.Edges.Length == graph.Relative.Count ? "the edges"
            : reading.Edges.SequenceEqual(loops) ? $"the {loops.Length} loop closures"
            : !graph.Relative.IsLoop[reading.Edges[0]] ? "the odometry edges"
            : $"{reading.Edges.Length} of the {loops.Length} loop closures";
        (string problem, string remedy) = reading.Kind switch
        {
            FindingKind.ReversedLoops => (
                $"{which} are written backward: with each `i j z` read as `j i z`",
                "write pose j as seen from pose i"),
            FindingKind.NegatedLoops => (
                $"{which} were turned round by negating their numbers, which does not invert a pose: "
                    + "with each `i j z` read as `j i -z`",
                "invert the pose when you swap the ids"),
            _ => ($"the angles of {which} are in degrees: read so", "write radians"),
        };

        // Both readings are solved on the same edges with the same weights.
        double[] information = better.Screening.Graph.Relative.Information;
        Graph weighed = graph with { Relative = graph.Relative with { Information = information } };
        double before = CostOf(weighed);
        double after = CostOf(reading.Apply(weighed));
        if (!(after < before))
        {
            return null;
        }

        double factor = better.Screening.RotationFactor;
        double[] misfits = Residuals.Squares(weighed.Relative, graph.Frame, better.Estimate);
        string evidence = $"the optimum falls from {before:G5} to {after:G5}"
            + (factor == 1 ? "" : $" (with rotations weighed {factor:G3} times as much)")
            + (selection.IsValueCreated && better.Rejected.Length < Selection.Rejected.Length
                ? $", and the loops that look false from {Selection.Rejected.Length} to {better.Rejected.Length}"
                : "");
        var finding = new Finding(reading.Kind, Severity.Error, $"{problem}, {evidence}", remedy)
        {
            Lines = [.. reading.Edges.OrderBy(edge => -misfits[edge]).Select(edge => graph.Relative.Lines[edge])],
            Correction = reading.Apply,
        };
        return (finding, better);

        double CostOf(Graph read) => WeightChecks.QuickCost(better.Mask.ApplyTo(read), options);
    }

    /// <summary>A reading, and what it gains on the short cycles.</summary>
    private sealed record Candidate(Reading Reading, Screening Screening, double Gain);
}
