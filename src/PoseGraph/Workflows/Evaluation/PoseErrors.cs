using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>How far poses are from their counterparts (Sturm et al., 2012).</summary>
/// <param name="Translation">In metres.</param>
/// <param name="Rotation">In radians.</param>
internal sealed record PoseErrors(ErrorSeries Translation, ErrorSeries Rotation)
{
    public int Count => Translation.Values.Length;

    /// <summary>Pose for pose, once <paramref name="estimate"/> is aligned. Both lists have one length.</summary>
    public static PoseErrors Absolute(PoseList estimate, PoseList truth, Alignment alignment = Alignment.None)
    {
        PoseList aligned = Similarity.Fit(estimate, truth, alignment).Apply(estimate);
        return Of(truth.Count, pose => truth[pose].Between(aligned[pose]));
    }

    /// <summary>The translation part of <see cref="Absolute"/>, several times faster.</summary>
    public static ErrorSeries Distances(PoseList estimate, PoseList truth, Alignment alignment)
    {
        var change = Similarity.Fit(estimate, truth, alignment);
        var distances = new double[truth.Count];
        for (int pose = 0; pose < distances.Length; pose++)
        {
            distances[pose] = (change.Apply(estimate.Position(pose)) - truth.Position(pose)).Length;
        }

        return new ErrorSeries(distances);
    }

    /// <summary>Of the motions from each of the given poses to the next, which no rigid alignment changes.</summary>
    public static PoseErrors Relative(PoseList estimate, PoseList truth, int[] ends)
    {
        return Of(Math.Max(ends.Length - 1, 0), step => Motion(truth, step).Between(Motion(estimate, step)));

        Pose3 Motion(PoseList poses, int step) => poses[ends[step]].Between(poses[ends[step + 1]]);
    }

    /// <summary>The length of a path from its start to each of its poses.</summary>
    public static double[] Travelled(PoseList poses)
    {
        var lengths = new double[poses.Count];
        for (int pose = 1; pose < lengths.Length; pose++)
        {
            lengths[pose] = lengths[pose - 1] + (poses.Position(pose) - poses.Position(pose - 1)).Length;
        }

        return lengths;
    }

    /// <summary>The same position errors, for paths whose rotations are not known.</summary>
    public PoseErrors WithoutRotation() => this with { Rotation = new ErrorSeries([]) };

    /// <summary>The length and the angle of each of some differences between poses.</summary>
    public static PoseErrors Of(int count, Func<int, Pose3> difference)
    {
        double[] translation = new double[count], rotation = new double[count];
        for (int index = 0; index < count; index++)
        {
            Pose3 error = difference(index);
            (translation[index], rotation[index]) = (error.Position.Length, error.Rotation.Angle);
        }

        return new PoseErrors(new ErrorSeries(translation), new ErrorSeries(rotation));
    }
}
