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
    /// stretch rigid, however far it turns, where straight lines would stretch it.
    /// Threads may share a step, each with a range of the poses; the range that ends them takes the landmarks.
    /// </summary>
    public static void AlongArcs(
        Problem problem, State from, ReadOnlySpan<double> step, double scale, State to, Range? poses = null) =>
        Move(problem, from, step, scale, to, poses ?? Range.All, followsArcs: true);

    /// <summary>
    /// Moves positions in straight lines: the chart in which <see cref="IFactor{TSelf}"/> takes derivatives.
    /// </summary>
    public static void AlongLines(Problem problem, State from, ReadOnlySpan<double> step, double scale, State to) =>
        Move(problem, from, step, scale, to, Range.All, followsArcs: false);

    /// <summary>Adds what the bend of the arcs contributes to the Hessian. It vanishes with the gradient.</summary>
    public static void AddCurvatureOfArcs(double[] gradient, BlockMatrix matrix, double share)
    {
        BlockLayout layout = matrix.Layout;
        for (int column = 0; column < layout.Symbolic.Count; column++)
        {
            int size = layout.SizeOf(column), at = layout.Offsets[column];
            var diagonal = new EdgeSlots(layout.DiagonalStart(column), -1, -1);
            var sink = new CurvatureSink(matrix.Values, diagonal, size, 0, share / 2);
            if (size == 3)
            {
                sink.AddScrew(new Point2(gradient[at], gradient[at + 1]));
            }
            else if (size == 6)
            {
                sink.AddScrew(new Point3(gradient[at], gradient[at + 1], gradient[at + 2]));
            }
        }
    }

    private static void Move(
        Problem problem, State from, ReadOnlySpan<double> step, double scale, State to, Range poses, bool followsArcs)
    {
        (int first, int count) = poses.GetOffsetAndLength(from.Poses.Count);
        if (problem.Graph.Dimension == 3)
        {
            MoveInSpace(problem.Structure, from, step, scale, to, (first, first + count), followsArcs);
            return;
        }

        MoveInPlane(problem.Structure, from, step, scale, to, (first, first + count), followsArcs);
        if (from.Landmarks.Length > 0 && first + count == from.Poses.Count)
        {
            MoveLandmarks(problem.Structure, from, step, scale, to, followsArcs);
        }
    }

    private static void MoveInPlane(
        ProblemStructure structure, State from, ReadOnlySpan<double> step, double scale, State to,
        (int First, int End) range, bool followsArcs)
    {
        Span<Pose2> poses = from.Poses.Planar, moved = to.Poses.Planar;
        int[] columns = structure.Columns, offsets = structure.Layout.Offsets;
        for (int pose = range.First; pose < range.End; pose++)
        {
            if (columns[pose] >= 0)
            {
                ReadOnlySpan<double> twist = step.Slice(offsets[columns[pose]], 3);
                double angle = scale * twist[2];
                Point2 chord = Pose2.Chord(angle), turn = from.Rotations[pose];
                Point2 shift = scale * new Point2(twist[0], twist[1]);
                shift = (followsArcs ? shift.RotatedBy(chord) : shift).RotatedBy(turn);
                moved[pose] = new Pose2(poses[pose].Position + shift, Angle.Wrap(poses[pose].Theta + angle));
                to.Rotations[pose] = turn + angle * chord.Perpendicular.RotatedBy(turn);
            }
        }
    }

    private static void MoveInSpace(
        ProblemStructure structure, State from, ReadOnlySpan<double> step, double scale, State to,
        (int First, int End) range, bool followsArcs)
    {
        Span<Pose3> poses = from.Poses.Spatial, moved = to.Poses.Spatial;
        for (int pose = range.First; pose < range.End; pose++)
        {
            if (!structure.IsHeld(pose))
            {
                ReadOnlySpan<double> twist = step.Slice(structure.OffsetOf(pose), 6);
                Point3 shift = scale * new Point3(twist[0], twist[1], twist[2]);
                Point3 turn = scale * new Point3(twist[3], twist[4], twist[5]);
                moved[pose] =
                    poses[pose] * (followsArcs ? Pose3.Exp(shift, turn) : new Pose3(shift, Rotation3.Exp(turn)));
            }
        }
    }

    /// <summary>A landmark has no heading, so its arc bends with the pose that first saw it.</summary>
    private static void MoveLandmarks(
        ProblemStructure structure, State from, ReadOnlySpan<double> step, double scale, State to, bool followsArcs)
    {
        foreach (SpanningForest.Link link in structure.Forest.Links)
        {
            if (link.Vertex - from.Rotations.Length is >= 0 and var landmark && !structure.IsHeld(link.Vertex))
            {
                bool bends = followsArcs && !structure.IsHeld(link.Parent);
                double angle = bends ? step[structure.OffsetOf(link.Parent) + 2] : 0;
                int at = structure.OffsetOf(link.Vertex);
                Point2 shift = scale * new Point2(step[at], step[at + 1]);
                to.Landmarks[landmark] = from.Landmarks[landmark] + shift.RotatedBy(Pose2.Chord(scale * angle));
            }
        }
    }
}
