using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// Applies a step to a state. Both states must have the held vertices right; they may be the same object.
/// </summary>
internal static class Retraction
{
    /// <summary>
    /// Moves each pose along the arc of its twist. A step that swings a whole stretch of the map then keeps that
    /// stretch rigid, however far it turns, where straight lines would stretch it. Threads may share a step, each with
    /// a range of the poses, and one of them with the other variables.
    /// </summary>
    public static void AlongArcs(
        Problem problem, State from, double[] step, double scale, State to,
        Range? poses = null, bool withOthers = true) =>
        Move(problem, StepOf(problem, step, scale, followsArcs: true), from, to, poses, withOthers);

    /// <summary>Moves each variable by its own <c>Retract</c>, which is the chart of all derivatives.</summary>
    public static void AlongLines(
        Problem problem, State from, double[] step, double scale, State to,
        Range? poses = null, bool withOthers = true) =>
        Move(problem, StepOf(problem, step, scale, followsArcs: false), from, to, poses, withOthers);

    /// <summary>
    /// Adds what the bend of the arcs contributes to the Hessian, for a range of block columns whose gradient is
    /// complete. It vanishes with the gradient.
    /// </summary>
    public static void AddCurvatureOfArcs(Problem problem, in Assembly assembly, int first, int end)
    {
        PoseSpace space = problem.Graph.Space;
        BlockLayout layout = assembly.Layout;
        Span<double> values = assembly.Matrix!.Values;
        int size = space.TangentSize;
        for (int column = first; column < end; column++)
        {
            if (problem.Structure.IsPose(column))
            {
                var diagonal = new EdgeSlots(layout.DiagonalStart(column), -1, -1);
                var sink = new CurvatureSink(values, diagonal, size, 0, assembly.Curvature / 2);
                space.AddCurvatureOfArc(sink, assembly.Gradient.AsSpan(layout.Offsets[column]));
            }
        }
    }

    private static PoseStep StepOf(Problem problem, double[] step, double scale, bool followsArcs) =>
        new(step, scale, problem.Structure.Columns, problem.Structure.Layout.Offsets, followsArcs);

    private static void Move(Problem problem, in PoseStep step, State from, State to, Range? poses, bool withOthers)
    {
        (int first, int count) = (poses ?? Range.All).GetOffsetAndLength(from.Poses.Count);
        problem.Graph.Space.Retract(step, from, to, first, first + count);
        if (withOthers)
        {
            MoveOthers(problem, step, from, to);
        }
    }

    private static void MoveOthers(Problem problem, in PoseStep step, State from, State to)
    {
        Graph graph = problem.Graph;
        ProblemStructure structure = problem.Structure;
        Span<double> scaled = stackalloc double[8];
        foreach (SpanningForest.Link link in graph.VertexCount > graph.PoseCount ? structure.Forest.Links : [])
        {
            if (link.Vertex < graph.PoseCount || structure.IsHeld(link.Vertex))
            {
                continue;
            }
            VariableKind kind = from.Estimate.KindOf(link.Vertex);
            scaled = scaled.Length < kind.TangentSize ? new double[kind.TangentSize] : scaled;
            Span<double> own = scaled[..kind.TangentSize];
            Vectors.Scale(step.Values.AsSpan(structure.OffsetOf(link.Vertex), own.Length), step.Scale, own);

            // A landmark has no rotation, so its arc bends with the pose that first saw it.
            bool hasPose = (uint)link.Parent < graph.PoseCount && !structure.IsHeld(link.Parent);
            if (step.FollowsArcs && kind == graph.Space.Point && hasPose)
            {
                ReadOnlySpan<double> parent = step.Values.AsSpan(structure.OffsetOf(link.Parent));
                Point3 rotation = step.Scale * graph.Space.WorldRotation(from, link.Parent, parent);
                Pose3.Exp(Point3.Of(own), rotation).Position.CopyTo(own);
            }
            kind.Retract(from.Estimate.ValueOf(link.Vertex), own, to.Estimate.ValueOf(link.Vertex));
        }
    }
}
