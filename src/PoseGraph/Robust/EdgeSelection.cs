using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>Which loop closures, odometry edges and priors of a graph are right.</summary>
/// <param name="Loops">It was made without the wrong odometry and priors.</param>
/// <param name="Faults">They name the odometry that is rejected, and that which is only in doubt.</param>
internal sealed record EdgeSelection(LoopSelection Loops, OdometryFault[] Faults)
{
    /// <summary>The loops are selected anew at most this often, as wrong odometry and priors come to light.</summary>
    private const int MostRevisions = 4;

    /// <summary>Up to this many rejected loops all get to dispute the odometry. Of more, only groups do.</summary>
    private const int FewLoops = 10;

    public EdgeMask Mask => Loops.Mask;

    /// <param name="graph">It has Ω applied, but not γ.</param>
    /// <param name="options">They give the threads and the observer.</param>
    /// <param name="stages">Only a benchmark leaves any out.</param>
    public static EdgeSelection Of(Graph graph, SolverOptions options, Stages stages = Stages.All) =>
        Revise(SelectLoops(Screening.Of(graph, stages), options), options);

    /// <summary>Selects loops with all the odometry, and with the priors that this odometry allows.</summary>
    public static LoopSelection SelectLoops(Screening screening, SolverOptions options)
    {
        var priors = new Priors(screening.Graph);
        if (!priors.IsEmpty && screening.Uses(Stages.Snooping))
        {
            var snooping = new Snooping(screening.Measurements, priors, options.Plain());
            EdgeMask mask = snooping.OfPriors(screening.Trusted.With(screening.Loops, kept: false), null).Mask;
            screening = screening.Trusting(mask);
        }
        var loops = LoopSelection.Of(screening, options);
        bool mayBeClean = loops.Rejected.Length is > 0 and <= FewLoops && screening.Uses(Stages.SecondLook);
        return (mayBeClean ? loops.WithEveryLoop(options) : null) ?? loops;
    }

    /// <summary>Tests the odometry and the priors that a selection of loops has trusted.</summary>
    public static EdgeSelection Revise(LoopSelection loops, SolverOptions options)
    {
        Screening first = loops.Screening;
        var priors = new Priors(first.Graph);
        bool hasChecks = first.Loops.Length > 0 || !priors.IsEmpty;
        if (!hasChecks || !first.Uses(Stages.Snooping))
        {
            return new EdgeSelection(loops, []);
        }
        var snooping = new Snooping(first.Measurements, priors, options.Plain());
        var odometry = new OdometryTest(loops, priors, options.Plain());
        OdometryFault[] faults = [];
        for (int revision = 0; revision < MostRevisions; revision++)
        {
            int[] disputed = DisputedOf(loops);
            if (disputed is [] && faults is [] && priors.IsEmpty && !odometry.HasOddSteps)
            {
                break;
            }
            TrialMap relieved = snooping.OfOdometry(loops, disputed, odometry);
            faults = odometry.Judge(relieved);
            int[] wrong = [.. faults.Where(fault => fault.IsCertain).Select(fault => fault.Edge)];
            EdgeMask mask = (wrong is [] ? loops.Mask : relieved.Mask)
                .With(first.Graph.EdgesOf(loops: false), kept: true)
                .With(wrong, kept: false);
            if (!priors.IsEmpty)
            {
                mask = snooping.OfPriors(mask, wrong is [] ? loops.Estimate : relieved.Estimate).Mask;
            }
            Screening revised = loops.Screening.Trusting(mask);
            if (revised == loops.Screening)
            {
                break;
            }
            loops = LoopSelection.Of(revised, options);
            if (wrong is [])
            {
                break;
            }
        }
        return new EdgeSelection(loops, Array.FindAll(faults, fault => fault.IsCertain || fault.Witnesses > 0));
    }

    /// <summary>Gives the rejected loops that may be true, and have only wrong odometry against them.</summary>
    private static int[] DisputedOf(LoopSelection selection)
    {
        Screening screening = selection.Screening;
        int[] rejected =
            [.. Enumerable.Range(0, screening.Loops.Length).Where(loop => !selection.Consensus.IsKept[loop])];
        int[] grouped = Array.FindAll(rejected, loop => screening.GroupSizes[loop] >= Screening.LeastGroup);
        return Array.ConvertAll(
            rejected.Length - grouped.Length <= FewLoops ? rejected : grouped, loop => screening.Loops[loop]);
    }
}
