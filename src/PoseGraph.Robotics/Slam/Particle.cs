using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>One hypothesis of the path, with a small Kalman filter for each landmark given that path.</summary>
internal sealed class Particle(Pose2 start, SlamNoise noise)
{
    /// <summary>
    /// More misfits in a row than this are no misread identities, and show that the robot was bumped.
    /// </summary>
    private const int MostLoneMisfits = 2;

    private readonly List<Gaussian2> landmarks = [];
    private Pose2 pose = start;

    /// <summary>The covariance that the pose has gathered since it was last drawn.</summary>
    private Matrix3 covariance;

    private int misfits;

    public double LogWeight { get; set; }

    /// <summary>The latest step. Particles share the steps of their common ancestors.</summary>
    public Trail? Trail { get; private set; }

    public IReadOnlyList<Gaussian2> Landmarks => landmarks;

    public void CopyFrom(Particle other)
    {
        pose = other.pose;
        covariance = other.covariance;
        misfits = other.misfits;
        Trail = other.Trail;
        LogWeight = 0;
        landmarks.Clear();
        landmarks.AddRange(other.landmarks);
    }

    /// <summary>Draws a pose from all that the particle knows.</summary>
    public Pose2 Sample(Random random) => pose.Shifted(covariance.Root()
        * new Point3(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)));

    /// <summary>Moves, draws a pose that also heeds the step's sightings, and then maps them from there.</summary>
    /// <param name="step">The move and the sightings.</param>
    /// <param name="indices">The landmark of each sighting. A new one has the next free index.</param>
    /// <param name="random">Draws the pose.</param>
    public void Advance(Step step, int[] indices, Random random)
    {
        covariance = step.Motion.CovarianceAfter(pose, covariance);
        pose *= step.Motion.Move;
        for (int index = 0; index < indices.Length; index++)
        {
            if (indices[index] < landmarks.Count)
            {
                CorrectPose(landmarks[indices[index]], step.Sightings[index]);
            }
        }

        if (indices.Length > 0)
        {
            pose = Sample(random);
            covariance = default;
        }

        for (int index = 0; index < indices.Length; index++)
        {
            if (indices[index] < landmarks.Count)
            {
                landmarks[indices[index]] = Corrected(landmarks[indices[index]], step.Sightings[index]);
            }
            else
            {
                landmarks.Add(Innovation.Place(pose, step.Sightings[index], noise));
            }
        }

        Trail = new Trail(pose, Trail);
    }

    private void CorrectPose(in Gaussian2 landmark, in Sighting sighting)
    {
        var innovation = new Innovation(pose, landmark.Mean, sighting);
        if (misfits > MostLoneMisfits)
        {
            // The pose is taken to be as far off as this sighting makes it look.
            (double range, double bearing) = innovation.Error;
            covariance += Covariances.Diagonal(range * range, range * range, bearing * bearing);
        }

        Symmetric2 spread =
            innovation.SpreadFrom(covariance) + innovation.SpreadFrom(landmark.Covariance) + Innovation.NoiseOf(noise);
        double distance = innovation.Distance(spread);
        misfits = distance > Misfit.UsualGate ? misfits + 1 : 0;
        LogWeight -= (Misfit.Cost(distance) + Math.Log(spread.Determinant)) / 2;

        Symmetric2 weight = Misfit.Weight(distance) * spread.Inverse();
        Point3 byRange = covariance * innovation.RangeByPose;
        Point3 byBearing = covariance * innovation.BearingByPose;
        Point3 rangeGain = weight.XX * byRange + weight.XY * byBearing;
        Point3 bearingGain = weight.XY * byRange + weight.YY * byBearing;
        pose = pose.Shifted(innovation.Error.X * rangeGain + innovation.Error.Y * bearingGain);
        covariance -= Matrix3.Outer(rangeGain, byRange) + Matrix3.Outer(bearingGain, byBearing);
    }

    private Gaussian2 Corrected(in Gaussian2 landmark, in Sighting sighting)
    {
        (Point2 position, Symmetric2 before) = landmark;
        var innovation = new Innovation(pose, position, sighting);
        Symmetric2 spread = innovation.SpreadFrom(before) + Innovation.NoiseOf(noise);
        Symmetric2 weight = Misfit.Weight(innovation.Distance(spread)) * spread.Inverse();
        Point2 byRange = before * innovation.RangeByLandmark;
        Point2 byBearing = before * innovation.BearingByLandmark;
        Point2 weighted = weight * innovation.Error;
        Symmetric2 learnt = weight.Mapped(new Point2(byRange.X, byBearing.X), new Point2(byRange.Y, byBearing.Y));
        return new Gaussian2(position + weighted.X * byRange + weighted.Y * byBearing, before + -1 * learnt);
    }
}

/// <summary>A particle's pose at one step, linked to the step before.</summary>
internal sealed class Trail(Pose2 pose, Trail? previous)
{
    public Pose2 Pose => pose;

    public Trail? Previous => previous;
}
