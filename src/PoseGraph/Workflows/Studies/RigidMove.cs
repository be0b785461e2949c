using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Studies;

/// <summary>Shows the gauge: a whole map is moved rigidly, and its cost is taken again.</summary>
internal static class RigidMove
{
    /// <summary>In metres, along x.</summary>
    public const double Shift = 10;

    /// <summary>In radians, about z.</summary>
    public const double Turn = 1;

    public static double CostAfter(Problem problem, Estimate estimate)
    {
        Estimate moved = estimate.Copy();
        var motion = new Pose3(new Point3(Shift, 0, 0), Rotation3.Exp(new Point3(0, 0, Turn)));
        for (int vertex = 0; vertex < problem.Graph.VertexCount; vertex++)
        {
            moved.Move(vertex, Pose3.Identity, motion);
        }

        return problem.Cost(new State(moved));
    }
}
