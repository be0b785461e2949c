using MathNet.Numerics.Distributions;
using PoseGraph.Analysis;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Fusing;

/// <summary>Solves a fusion again and again, each time with the weights that the last solve's residuals give.</summary>
internal sealed class Reweighting(FusionModel model, NoiseLevels levels, bool[] isKept, Estimate start, int? threads)
{
    private const int MostRounds = 40;

    /// <summary>The relative change of every standard deviation below which they have settled.</summary>
    private const double RoughTolerance = 0.1, Tolerance = 0.02;

    /// <summary>The chance that a true fix is rejected.</summary>
    private const double FalseAlarm = 1e-5;

    /// <summary>A log's own sigmas stand unless its fixes scatter this many times more.</summary>
    private const double Understatement = 1.5;

    /// <summary>With fewer checks than this, loops cannot be told to be better or worse than the odometry.</summary>
    private const double LeastLoopRedundancy = 3;

    private ProblemStructure? structure;

    public NoiseLevels Levels { get; private set; } = levels;

    /// <summary>One for each fix.</summary>
    public bool[] IsKept { get; private set; } = isKept;

    public Estimate Estimate { get; private set; } = start;

    /// <summary>Whether the sigmas of the log are in metres, so that they are never tightened.</summary>
    public bool HeedsStatedSigmas { get; init; }

    /// <summary>If not, the weights of the fixes stay as they are, and none is rejected.</summary>
    public bool JudgesFixes { get; init; }

    public Graph Graph => model.Weighed(Levels, IsKept, Estimate);

    /// <summary>
    /// Estimates the weights from the fixes that are kept. Once they are roughly right, each round also judges
    /// every fix anew.
    /// </summary>
    public void Settle()
    {
        double gate = ChiSquared.InvCDF(model.MeasuresHeight ? 3 : 2, 1 - FalseAlarm);
        bool isRough = true;
        for (int round = 0; round < MostRounds && Solve() is { } residuals; round++)
        {
            NoiseLevels last = Levels;
            bool[] wasKept = IsKept;
            Update(residuals);
            double change = Levels.ChangeFrom(last);
            isRough &= change > RoughTolerance;
            if (JudgesFixes && !isRough)
            {
                IsKept = Array.ConvertAll(residuals.Surprises, surprise => surprise <= gate);
            }

            if (change < Tolerance && IsKept.SequenceEqual(wasKept))
            {
                return;
            }
        }
    }

    /// <summary>Null if the solution has no covariances, so that nothing more can be learned.</summary>
    private FusionResiduals? Solve()
    {
        Graph graph = Graph;
        structure ??= new ProblemStructure(graph, Team.Size(threads));
        var problem = Problem.Of(graph, structure);
        var options = new SolverOptions { Start = Estimate, Threads = threads, Tolerance = 1e-6, MaxIterations = 50 };
        Estimate = Optimizer.Solve(problem, options).Estimate;
        return Marginals.Of(problem, Estimate, threads) is { } marginals
            ? new FusionResiduals(model, marginals, Levels)
            : null;
    }

    private void Update(FusionResiduals residuals)
    {
        (MotionSigma steps, MotionSigma loops, _, _) = Levels;
        var levels = new NoiseLevels(
            new MotionSigma(
                steps.Translation * residuals.StepTranslation.Correction,
                steps.Rotation * residuals.StepRotation.Correction),
            new MotionSigma(
                loops.Translation * OfLoops(residuals.LoopTranslation, residuals.StepTranslation),
                loops.Rotation * OfLoops(residuals.LoopRotation, residuals.StepRotation)),
            OfFixes(Levels.Horizontal, residuals.Horizontal.Correction, model.UsualSigma.X),
            OfFixes(Levels.Vertical, residuals.Vertical.Correction, model.UsualSigma.Z));
        Levels = levels.Floored();

        static double OfLoops(VarianceComponent own, VarianceComponent steps) =>
            own.Redundancy < LeastLoopRedundancy ? steps.Correction : own.Correction;

        double OfFixes(double level, double correction, double usual) =>
            !JudgesFixes ? level
            : HeedsStatedSigmas && level * correction < Understatement ? 1
            : Math.Max(level * correction, NoiseLevels.LeastFixSigma / usual);
    }
}
