using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Fusing;

/// <summary>
/// The graph of a fusion under any weights: odometry first, then the loops, and one position prior for each fix.
/// </summary>
internal sealed class FusionModel
{
    /// <summary>In metres. Without measured heights, the path is held this loosely to its own.</summary>
    private const double UnmeasuredHeightSigma = 100;

    /// <summary>In metres. A stated sigma is kept within these, so that its weight is a number.</summary>
    private const double LeastStatedSigma = 1e-6, MostStatedSigma = 1e7;

    private readonly Graph graph;
    private readonly LoopClosure[] loops;
    private readonly PlacedFix[] fixes;

    /// <summary>The variance of each step over that of an average one.</summary>
    private readonly double[] stepShares;

    private readonly Point3[] statedSigmas;

    /// <param name="name">What messages call the graph.</param>
    /// <param name="path">At least two poses, in the frame of the fixes.</param>
    /// <param name="fixes">Possibly none.</param>
    /// <param name="hasHeights">Whether the fixes measure height.</param>
    /// <param name="loops">Possibly none.</param>
    public FusionModel(string name, Trajectory path, PlacedFix[] fixes, bool hasHeights, LoopClosure[] loops)
    {
        this.loops = loops;
        MeasuresHeight = hasHeights && path.Dimension == 3;
        this.fixes = MeasuresHeight ? fixes : Array.ConvertAll(fixes, AtOwnHeight);
        graph = Build(name, path);
        stepShares = StepShares(path);
        Point3[] stated = [.. fixes.Select(fix => fix.Fix.Sigma).OfType<Point3>().Select(Bounded)];
        HasStatedSigmas = stated.Length > 0;
        Point3 usual = HasStatedSigmas ? stated.OrderBy(sigma => sigma.X).ElementAt(stated.Length / 2) : new(1, 1, 1);
        statedSigmas = Array.ConvertAll(fixes, fix => Bounded(fix.Fix.Sigma ?? usual));
        UsualSigma = usual;

        PlacedFix AtOwnHeight(PlacedFix fix) =>
            fix with { Fix = fix.Fix with { Position = fix.Fix.Position with { Z = fix.AntennaOn(path.Poses).Z } } };
    }

    public Estimate Start => graph.Vertices;

    public bool MeasuresHeight { get; }

    public bool HasStatedSigmas { get; }

    /// <summary>The median of the stated sigmas, or ones if there are none.</summary>
    public Point3 UsualSigma { get; }

    public int StepCount => stepShares.Length;

    /// <summary>Whether a pose-to-pose edge is a loop whose weights are to be estimated.</summary>
    public bool IsUnweightedLoop(int edge) => edge >= StepCount && loops[edge - StepCount].Information is null;

    public Point3 SigmaOf(int fix, NoiseLevels levels) => new(
        levels.Horizontal * statedSigmas[fix].X,
        levels.Horizontal * statedSigmas[fix].Y,
        MeasuresHeight ? levels.Vertical * statedSigmas[fix].Z : UnmeasuredHeightSigma);

    /// <summary>Gives the graph with these weights.</summary>
    /// <param name="levels">The standard deviations.</param>
    /// <param name="isKept">For each fix. A rejected one stays in the graph with no weight.</param>
    /// <param name="estimate">
    /// Its rotations take each fix from the antenna to its pose. A plain position prior then holds it, which any solver
    /// reads, and repeated solves settle the rotations.
    /// </param>
    public Graph Weighed(NoiseLevels levels, bool[] isKept, Estimate estimate)
    {
        PoseSpace space = graph.Space;
        IEnumerable<double[]> matrices = stepShares.Select(share => InformationOf(levels.Odometry, share))
            .Concat(loops.Select(loop => loop.Information ?? InformationOf(levels.Loops, 1)));
        var priors = new EdgeSet(space.PositionPrior)
        {
            Ends = [Array.ConvertAll(fixes, fix => fix.Pose)],
            Lines = Array.ConvertAll(fixes, fix => fix.Fix.Line),
            Measurements = [.. fixes.Select(AtPose).SelectMany(Axes)],
            Information = [.. isKept.SelectMany((kept, fix) => UpperTriangle.FromDiagonal(
                [.. Axes(SigmaOf(fix, levels)).Select(sigma => kept ? 1 / (sigma * sigma) : 0)]))],
        };
        return graph with
        {
            Relative = graph.Relative with { Information = [.. matrices.SelectMany(matrix => matrix)] },
            OtherEdges = fixes.Length > 0 ? [priors] : [],
        };

        Point3 AtPose(PlacedFix fix) => fix.Fix.Position - estimate.Poses[fix.Pose].Rotation.Rotate(fix.Arm);

        double[] Axes(Point3 point) => space.Dimension == 2 ? [point.X, point.Y] : [point.X, point.Y, point.Z];

        double[] InformationOf(MotionSigma sigma, double share) => UpperTriangle.FromDiagonal(space.Diagonal(
            1 / (share * sigma.Translation * sigma.Translation),
            Math.Pow(space.RadiansPerResidual / sigma.Rotation, 2) / share));
    }

    private static Point3 Bounded(Point3 sigma) => new(Bounded(sigma.X), Bounded(sigma.Y), Bounded(sigma.Z));

    private static double Bounded(double sigma) => Math.Clamp(sigma, LeastStatedSigma, MostStatedSigma);

    /// <summary>Drift grows with distance, turning and time, so each gives a third of a step's variance.</summary>
    private static double[] StepShares(Trajectory path)
    {
        int[] steps = [.. Enumerable.Range(0, path.Count - 1)];
        Pose3[] motions = Array.ConvertAll(steps, step => path.Poses[step].Between(path.Poses[step + 1]));
        double[] distances = OverMean(motions.Select(motion => motion.Position.Length));
        double[] turns = OverMean(motions.Select(motion => motion.Rotation.Angle));
        double[] durations = OverMean(steps.Select(step => Math.Abs(path.Times?[step + 1] - path.Times?[step] ?? 1)));

        // A repeated row must not be welded to its twin.
        return Array.ConvertAll(steps, step => Math.Max((distances[step] + turns[step] + durations[step]) / 3, 0.01));

        static double[] OverMean(IEnumerable<double> sizes)
        {
            double[] all = [.. sizes];
            double mean = all.Mean();
            return Array.ConvertAll(all, size => mean > 1e-9 ? size / mean : 1);
        }
    }

    private Graph Build(string name, Trajectory path)
    {
        var builder = new GraphBuilder(name, path.Dimension);
        var measured = PoseList.Identities(path.Dimension, 1);
        var unweighted = new double[UpperTriangle.Length(builder.Space.TangentSize)];
        for (int pose = 0; pose < path.Count; pose++)
        {
            builder.AddPose(IdOf(pose), path.Poses.Numbers(pose));
        }

        for (int step = 0; step < path.Count - 1; step++)
        {
            Add(step, step + 1, path.Poses[step].Between(path.Poses[step + 1]), isLoop: false, line: 0);
        }

        Array.ForEach(loops, loop => Add(loop.From, loop.To, loop.Motion, isLoop: true, loop.Line));
        return builder.Build() with { HasOwnWeights = true };

        ulong IdOf(int pose) => path.Ids?[pose] ?? (ulong)pose;

        void Add(int from, int to, Pose3 motion, bool isLoop, int line)
        {
            measured[0] = motion with { Rotation = motion.Rotation.Normalized() };
            builder.AddEdge(builder.Space.Relative, [IdOf(from), IdOf(to)], measured.Values, unweighted, isLoop, line);
        }
    }
}
