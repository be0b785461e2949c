using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>The unweighted residuals of pose-to-pose edges. Their sizes are the same in either frame.</summary>
internal static class ResidualSizes
{
    /// <summary>One translation and one rotation for each of the <paramref name="chosen"/> edges.</summary>
    public static PoseErrors Of(EdgeSet edges, PoseList poses, int[] chosen)
    {
        double[] translation = new double[chosen.Length], rotation = new double[chosen.Length];
        for (int index = 0; index < chosen.Length; index++)
        {
            int edge = chosen[index], from = edges.From[edge], to = edges.To[edge];
            if (poses.Dimension == 2)
            {
                Pose2 measured = edges.MeasurementsAs<Pose2>()[edge];
                Pose2 seen = poses.Planar[from].Between(poses.Planar[to]);
                translation[index] = (seen.Position - measured.Position).Length;
                rotation[index] = Math.Abs(Angle.Wrap(seen.Theta - measured.Theta));
            }
            else
            {
                Pose3 error = edges.MeasurementsAs<Pose3>()[edge].Between(poses[from].Between(poses[to]));
                (translation[index], rotation[index]) = (error.Position.Length, error.Rotation.Angle);
            }
        }

        return new PoseErrors(new ErrorSeries(translation), new ErrorSeries(rotation));
    }
}
