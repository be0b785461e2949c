using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Fusing;

/// <summary>Corrects a trajectory with fixes, loops or both. It finds the weights and the false ones.</summary>
/// <param name="file">Its steps become the odometry.</param>
/// <param name="log">Null for loops alone.</param>
/// <param name="settings">What the user knows of the rig.</param>
/// <param name="diagnostics">Receives the doubts.</param>
internal sealed class Fuser(TrajectoryFile file, GpsLog? log, FuseSettings settings, Diagnostics diagnostics)
{
    /// <summary>With fewer fixes than this, neither their scatter nor a false one can be told.</summary>
    public const int LeastToJudge = 8;

    /// <summary>In metres: that of an ordinary receiver, for when there is nothing to estimate it from.</summary>
    private const double UsualFixSigma = 2;

    /// <summary>A first guess at a step's error: as a share of its length, and in radians.</summary>
    private const double UsualStepError = 0.03, UsualTurnError = 0.003;

    private const int MostSettlingSolves = 5;

    private bool HeedsStatedSigmas =>
        log is { SigmasAreRelative: false } && log.Fixes.Any(fix => fix.Sigma is not null);

    public Fusion Fuse(LoopClosure[] loops)
    {
        if (file.Path.Count < 2 || !file.Path.HasOrientations)
        {
            throw new InputException(
                file.Name, 0, "odometry needs two or more poses, with their orientations", "give whole poses");
        }

        Trajectory path = log is null ? file.Path : PoseClock.Timed(file, log, settings.TimeOffset, diagnostics);
        Registration placed = log is null
            ? new Registration(path.Poses, [], Scale: 1, Misfit: 0)
            : Registration.Of(file with { Path = path }, log, settings, diagnostics);
        path = path.WithPoses(placed.Poses);
        loops = Array.ConvertAll(loops, loop =>
            loop with { Motion = loop.Motion with { Position = placed.Scale * loop.Motion.Position } });

        FusionModel model = ModelOf([]);
        Reweighting weights = WeighFixes(model, placed);
        bool[] isLoopKept = [];
        if (loops.Length > 0)
        {
            isLoopKept = SelectLoops(ModelOf([.. loops.Select(loop => loop with { Information = null })]), weights);
            model = ModelOf([.. loops.Where((_, loop) => isLoopKept[loop])]);
            weights = WeighLoops(model, weights);
        }

        bool[] isFixKept = weights.IsKept;
        (Graph graph, Solution solution) = Solve(model, weights.Levels, isFixKept, weights.Estimate);
        if (log is not null)
        {
            placed.WarnOfClock(path, isFixKept, log, settings, diagnostics);
            WarnOfFixes(log, weights, isFixKept);
        }

        Point3 usual = weights.Levels.Horizontal * model.UsualSigma;
        double height = model.MeasuresHeight ? weights.Levels.Vertical * model.UsualSigma.Z : double.NaN;
        return new Fusion(graph, solution, path)
        {
            Fixes = [.. placed.Fixes.Select(fix => fix.Fix).Zip(isFixKept)],
            Loops = [.. loops.Zip(isLoopKept)],
            OdometrySigma = weights.Levels.Odometry,
            FixSigma = usual with { Z = height },
            Scale = placed.Scale,
        };

        FusionModel ModelOf(LoopClosure[] some) => new(file.Name, path, placed.Fixes, log?.HasHeights == true, some);
    }

    private static Graph KeepingFixes(Graph graph, bool[] isKept) => graph with
    {
        OtherEdges = Array.ConvertAll(
            graph.OtherEdges,
            priors => priors.Subset([.. Enumerable.Range(0, isKept.Length).Where(fix => isKept[fix])])),
    };

    /// <summary>It starts with odometry whose whole drift is about the misfit of the rigid path.</summary>
    private Reweighting WeighFixes(FusionModel model, Registration placed)
    {
        double length = Math.Max(PoseErrors.Travelled(placed.Poses)[^1], NoiseLevels.LeastFixSigma);
        double drift = placed.Misfit / Math.Sqrt(model.StepCount);
        MotionSigma step = placed.Screening is null
            ? new MotionSigma(UsualStepError * length / model.StepCount, UsualTurnError)
            : new MotionSigma(drift, 10 * drift / length);
        double level = (placed.Screening?.Misfit ?? UsualFixSigma) / model.UsualSigma.X;
        if (HeedsStatedSigmas)
        {
            level = placed.Screening is null ? 1 : Math.Max(level, 1);
        }

        NoiseLevels levels = new NoiseLevels(step, step, level, level).Floored();
        bool[] isKept = placed.Screening?.IsPlausible ?? Array.ConvertAll(placed.Fixes, _ => true);
        var weights = new Reweighting(model, levels, isKept, model.Start, settings.Threads)
        {
            HeedsStatedSigmas = HeedsStatedSigmas,
            JudgesFixes = placed.Screening is not null,
        };
        if (weights.JudgesFixes)
        {
            weights.Settle();
        }

        return weights;
    }

    /// <summary>
    /// All loops get one weight here, as their own would not be on the odometry's scale. Where no fixes have measured
    /// that scale and most loops fail, it is widened, and believed if more loops then agree with each other.
    /// </summary>
    private bool[] SelectLoops(FusionModel model, Reweighting weights)
    {
        bool[] best = Select(widening: 1);
        foreach (double widening in weights.JudgesFixes ? [] : (double[])[4, 16])
        {
            if (2 * Count(best) < best.Length && Select(widening) is var wider && Count(wider) > Count(best) + 1)
            {
                best = wider;
            }
        }

        return best;

        static int Count(bool[] isKept) => isKept.AsSpan().Count(true);

        bool[] Select(double widening)
        {
            (double translation, double rotation) = weights.Levels.Odometry;
            var step = new MotionSigma(widening * translation, widening * rotation);
            Graph graph = model.Weighed(weights.Levels with { Odometry = step }, weights.IsKept, weights.Estimate);
            var options = new SolverOptions { Threads = settings.Threads };
            HashSet<int> rejected = [.. LoopSelection.Of(KeepingFixes(graph, weights.IsKept), options).Rejected];
            return [.. graph.EdgesOf(loops: true).Select(edge => !rejected.Contains(edge))];
        }
    }

    private Reweighting WeighLoops(FusionModel model, Reweighting before)
    {
        var afresh = new SolverOptions { Threads = settings.Threads };
        Estimate start = log is not null
            ? before.Estimate
            : Optimizer.Solve(model.Weighed(before.Levels, [], model.Start), afresh).Estimate;
        var weights = new Reweighting(model, before.Levels, before.IsKept, start, settings.Threads)
        {
            HeedsStatedSigmas = before.HeedsStatedSigmas,
            JudgesFixes = before.JudgesFixes,
        };
        weights.Settle();
        return weights;
    }

    /// <summary>Repeats until the rotations that take the fixes to their poses are those of the solution.</summary>
    private (Graph, Solution) Solve(FusionModel model, NoiseLevels levels, bool[] isKept, Estimate estimate)
    {
        for (int solves = 1; ; solves++)
        {
            Graph graph = KeepingFixes(model.Weighed(levels, isKept, estimate), isKept);
            Solution solution = Optimizer.Solve(graph, new() { Start = estimate, Threads = settings.Threads });
            double moved = PoseErrors.Distances(solution.Estimate.Poses, estimate.Poses, Alignment.None).Max;
            if (moved < NoiseLevels.LeastFixSigma || solves == MostSettlingSolves)
            {
                return (graph, solution);
            }

            estimate = solution.Estimate;
        }
    }

    private void WarnOfFixes(GpsLog log, Reweighting weights, bool[] isKept)
    {
        int rejected = isKept.Count(kept => !kept);
        if (!weights.JudgesFixes)
        {
            diagnostics.Warn(
                "few fixes",
                log.Name,
                0,
                $"{isKept.Length} fixes are too few to estimate the weights, or to tell a false one",
                new Remedy("give more, and state their accuracy", "GpsSigma", "METRES"));
        }
        else if (3 * rejected > isKept.Length)
        {
            diagnostics.Warn(
                "many rejected",
                log.Name,
                0,
                $"{rejected} of {isKept.Length} fixes were rejected, so the fault may be the trajectory's",
                "look for a jump in the picture, and fuse the parts before and after it on their own");
        }

        if (HeedsStatedSigmas && weights.Levels.Horizontal > 1)
        {
            diagnostics.Warn(
                "accuracy",
                log.Name,
                0,
                $"the fixes scatter {weights.Levels.Horizontal:G2} times more than their stated accuracy, "
                + "which was widened to match",
                new Remedy("check the clocks and the antenna's place", "LeverArm", "X,Y,Z"));
        }
    }
}
