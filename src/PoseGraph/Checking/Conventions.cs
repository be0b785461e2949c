using PoseGraph.Graphs;
using PoseGraph.Robust;
using PoseGraph.Solving;

namespace PoseGraph.Checking;

/// <summary>
/// Finds a mistaken convention by testing whether another reading of the measurements is far likelier. Each reading
/// rejects its own false loops, so these neither hide a mistake nor feign one.
/// </summary>
/// <param name="graph">As it is read so far.</param>
/// <param name="selection">Of that graph.</param>
/// <param name="options">For the threads and the observer.</param>
internal sealed class Conventions(Graph graph, LoopSelection selection, SolverOptions options)
{
    /// <summary>The log likelihood that a reading must gain: this much, and this much more for each loop it changes.</summary>
    private const double LeastGain = 8, LeastGainEach = 0.25;

    /// <summary>A reading that the short cycles dislike by this much is not worth solving.</summary>
    private const double Hopeless = 5;

    private readonly int[] loops = [.. Enumerable.Range(0, graph.Relative.Count).Where(edge => graph.Relative.IsLoop[edge])];

    /// <summary>The likeliest mistake and the selection once it is undone, or null if the file fits best as it is.</summary>
    /// <param name="inDegrees">The file read with angles in degrees, if that is still to be tried.</param>
    public (Finding Finding, LoopSelection Selection)? FindMistake(Graph? inDegrees)
    {
        (Reading Reading, LoopSelection Selection, double Gain)? best = null;
        foreach (Reading reading in Readings(inDegrees).Where(reading => reading.Edges.Length > 0 && loops.Length > 0))
        {
            var screening = Screening.Of(reading.Apply(graph));
            if (screening.Likelihood > selection.Screening.Likelihood - Hopeless)
            {
                var other = LoopSelection.Of(screening, options);
                double volume = Math.Max(screening.LogVolume, selection.Screening.LogVolume);
                double gain = other.Consensus.Likelihood(screening, volume)
                    - selection.Consensus.Likelihood(selection.Screening, volume);
                bool isFarBetter = gain > LeastGain + LeastGainEach * Math.Min(loops.Length, reading.Edges.Length)
                    && other.Rejected.Length < loops.Length;
                best = isFarBetter && !(gain <= best?.Gain + 1) ? (reading, other, gain) : best;
            }
        }

        return best is { } found ? (Describe(found.Reading, found.Selection), found.Selection) : null;
    }

    /// <summary>The simpler come first, and win a tie.</summary>
    private IEnumerable<Reading> Readings(Graph? inDegrees)
    {
        if (inDegrees is not null && Reading.PassesRadians(inDegrees.Relative.Measurements, Math.PI))
        {
            int[] all = [.. Enumerable.Range(0, graph.Relative.Count)];
            yield return Reading.Degrees(inDegrees, all);
            yield return Reading.Degrees(inDegrees, loops);
            yield return Reading.Degrees(inDegrees, [.. all.Except(loops)]);
        }

        int[] backward = Array.FindAll(loops, loop => graph.Relative.From[loop] > graph.Relative.To[loop]);
        foreach (Func<int[], Reading> turn in (Func<int[], Reading>[])[Reading.Reversed, Reading.Negated])
        {
            yield return turn(loops);
            if (backward.Length > 0 && backward.Length < loops.Length)
            {
                yield return turn(backward);
                yield return turn([.. loops.Except(backward)]);
            }

            yield return turn(RescuedBy(turn));
        }
    }

    /// <summary>The rejected loops that fit the map once they are turned, if those are more than chance explains.</summary>
    private int[] RescuedBy(Func<int[], Reading> turn)
    {
        int[] rejected = selection.Rejected;
        Graph turned = turn(rejected).Apply(selection.Screening.Graph);
        double[] squares = Residuals.Squares(turned.Relative, ResidualFrame.Local, selection.Estimate);
        int[] rescued = Array.FindAll(rejected, loop => squares[loop] <= selection.Noise.Gate);
        return 3 * rescued.Length >= rejected.Length ? rescued : [];
    }

    private Finding Describe(Reading reading, LoopSelection better)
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
        Graph weighed = graph with { Relative = graph.Relative with { Information = better.Screening.Graph.Relative.Information } };
        double factor = better.Screening.RotationFactor;
        double[] misfits = Residuals.Squares(weighed.Relative, graph.Frame, better.Estimate);
        string evidence = $"the optimum falls from {CostOf(weighed):G5} to {CostOf(reading.Apply(weighed)):G5}"
            + (factor == 1 ? "" : $" (with rotations weighed {factor:G3} times as much)")
            + (better.Rejected.Length < selection.Rejected.Length
                ? $", and the loops that look false from {selection.Rejected.Length} to {better.Rejected.Length}"
                : "");
        return new Finding(reading.Kind, Severity.Error, $"{problem}, {evidence}", $"{remedy}, or use --fix")
        {
            Lines = [.. reading.Edges.OrderByDescending(edge => misfits[edge]).Select(edge => graph.Relative.Lines[edge])],
            Correction = reading.Apply,
        };

        double CostOf(Graph read) => Optimizer.Solve(
            read.Keeping(better.IsKept), options with { Init = StartKind.Chordal, MaxIterations = 100, Tolerance = 1e-7 }).Cost;
    }
}
