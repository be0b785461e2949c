using PoseGraph.Model;

namespace PoseGraph.Online;

/// <summary>Reads blocks of (JᵀΩJ)⁻¹ off the tree, at the cost of the paths from their vertices to the root.</summary>
internal static class JointCovariance
{
    /// <summary>
    /// A pose's rows are its position and then its rotation, along the world's axes. Any other variable's are those of
    /// its step. A vertex that does not move, or has no edge, has zeros.
    /// </summary>
    public static double[,] Of(LinearModel model, Vertex[] vertices)
    {
        model.Solve(vertices);
        Projection[] projections = Array.ConvertAll(vertices, vertex => Project(model, vertex));
        int size = projections.Sum(projection => projection.Count);
        double[,] joint = new double[size, size];
        int top = 0;
        foreach (Projection rows in projections)
        {
            int left = 0;
            foreach (Projection columns in projections)
            {
                double[] block = rows.CovarianceWith(columns);
                for (int entry = 0; entry < block.Length; entry++)
                {
                    joint[top + entry / columns.Count, left + entry % columns.Count] = block[entry];
                }
                left += columns.Count;
            }
            top += rows.Count;
        }
        return joint;
    }

    private static Projection Project(LinearModel model, Vertex vertex)
    {
        int size = vertex.Kind.TangentSize;
        if (vertex.IsStill || vertex.Edges.Count == 0)
        {
            return new Projection([], size);
        }
        double[] axes = new double[size * size];
        for (int axis = 0; axis < size; axis++)
        {
            axes[axis * size + axis] = 1;
        }
        if (vertex.IsPose)
        {
            PoseSpace space = vertex.Kind == VariableKind.PlanarPose ? PoseSpace.Planar : PoseSpace.Spatial;
            space.SetWorldAxes(Frames.FrameOf(vertex.Kind, vertex.Base).Rotation, axes);
        }
        Term term = model.Tree.CreateTerm([vertex.Unknown], size);
        for (int row = 0; row < size; row++)
        {
            axes.AsSpan(row * size, size).CopyTo(term.Row(row));
        }
        Projection projection = model.Tree.Project(term);
        model.Tree.Discard(term);
        return projection;
    }
}
