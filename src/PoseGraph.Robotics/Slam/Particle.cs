using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>One guess at the path, with a small Kalman filter for each landmark given that path.</summary>
internal sealed class Particle(SlamOptions options) : ILandmarkMap
{
    private readonly List<(Point2 Position, Symmetric2 Covariance)> landmarks = [];
    private Pose2 pose = options.Start;

    /// <summary>Of the pose, since it was last drawn.</summary>
    private Matrix3 covariance;
    private Suspicion suspicion;

    public int Count => landmarks.Count;

    public double LogWeight { get; set; }

    /// <summary>The latest step. Particles share the steps of their common ancestors.</summary>
    public Trail? Trail { get; private set; }

    public (Point2 Position, Symmetric2 Covariance) this[int landmark] => landmarks[landmark];

    public void CopyFrom(Particle other)
    {
        (pose, covariance, suspicion, Trail, LogWeight) =
            (other.pose, other.covariance, other.suspicion, other.Trail, 0);
        landmarks.Clear();
        landmarks.AddRange(other.landmarks);
    }

    public double Distance(int landmark, in Sighting sighting)
    {
        var innovation = new Innovation(pose, landmarks[landmark].Position, sighting);
        return innovation.Distance(Spread(landmark, innovation));
    }

    /// <summary>Moves, draws a pose that also heeds the step's sightings, and then maps them from there.</summary>
    public void Advance(Step step, Associator associator, Random random)
    {
        covariance = step.Motion.CovarianceAfter(pose, covariance);
        pose *= step.Motion.Move;
        int[] matches = step.Sightings.Length == 0 ? [] : new int[step.Sightings.Length];
        int known = Count;
        for (int index = 0; index < matches.Length; index++)
        {
            matches[index] = associator.Identify(this, step.Sightings[index], matches.AsSpan(0, index));
            Weigh(matches[index], known, step.Sightings[index], associator);
        }

        if (matches.Length > 0)
        {
            var draw =
                new Point3(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
            (pose, covariance) = (pose.Shifted(covariance.Root() * draw), default);
        }

        for (int index = 0; index < matches.Length; index++)
        {
            if (matches[index] >= known)
            {
                landmarks[matches[index]] = Innovation.Place(pose, step.Sightings[index], options.Noise);
            }
            else if (matches[index] != Associator.Rejected)
            {
                CorrectLandmark(matches[index], step.Sightings[index]);
            }
        }

        Trail = new Trail(pose, matches, Trail);
    }

    private void Weigh(int landmark, int known, in Sighting sighting, Associator associator)
    {
        if (landmark != Associator.Rejected && landmark < known)
        {
            CorrectPose(landmark, sighting);
            return;
        }

        // A sighting that the map does not explain counts as one at the edge of the gate.
        double distance = landmark == Associator.Rejected
            ? options.Gate ?? Associator.UsualGate
            : associator.NewLandmarkDistance;
        LogWeight -= (distance + Math.Log(Innovation.NoiseOf(options.Noise).Determinant)) / 2;
        if (landmark == Count)
        {
            landmarks.Add(Innovation.Place(pose, sighting, options.Noise));
        }
    }

    private void CorrectPose(int landmark, in Sighting sighting)
    {
        var innovation = new Innovation(pose, landmarks[landmark].Position, sighting);
        Symmetric2 spread = Spread(landmark, innovation);
        double distance = innovation.Distance(spread);
        suspicion.Note(distance);
        Symmetric2 weight = (suspicion.Inflation(distance) * spread).Inverse();

        // The likelihood has a heavy tail, or one misread identity would decide among the particles.
        double gate = Associator.UsualGate;
        double surprise = distance <= gate ? distance : gate * (1 + Math.Log(distance / gate));
        LogWeight -= (surprise + Math.Log(spread.Determinant)) / 2;

        Point3 byRange = covariance * innovation.RangeByPose, byBearing = covariance * innovation.BearingByPose;
        Point3 rangeGain = weight.XX * byRange + weight.XY * byBearing;
        Point3 bearingGain = weight.XY * byRange + weight.YY * byBearing;
        pose = pose.Shifted(innovation.Error.X * rangeGain + innovation.Error.Y * bearingGain);
        covariance -= Matrix3.Outer(rangeGain, byRange) + Matrix3.Outer(bearingGain, byBearing);
    }

    private void CorrectLandmark(int landmark, in Sighting sighting)
    {
        (Point2 position, Symmetric2 before) = landmarks[landmark];
        var innovation = new Innovation(pose, position, sighting);
        Symmetric2 spread = innovation.SpreadFrom(before) + Innovation.NoiseOf(options.Noise);
        Symmetric2 weight = (suspicion.Inflation(innovation.Distance(spread)) * spread).Inverse();
        Point2 byRange = before * innovation.RangeByLandmark, byBearing = before * innovation.BearingByLandmark;
        Point2 pull = weight * innovation.Error;
        Symmetric2 learnt = weight.Mapped(new Point2(byRange.X, byBearing.X), new Point2(byRange.Y, byBearing.Y));
        landmarks[landmark] = (position + pull.X * byRange + pull.Y * byBearing, before + -1 * learnt);
    }

    private Symmetric2 Spread(int landmark, in Innovation innovation) =>
        innovation.SpreadFrom(covariance) + innovation.SpreadFrom(landmarks[landmark].Covariance)
            + Innovation.NoiseOf(options.Noise);
}

/// <summary>A particle's pose and matches at one step, linked to the step before.</summary>
internal sealed class Trail(Pose2 pose, int[] matches, Trail? previous)
{
    public Pose2 Pose => pose;

    public int[] Matches => matches;

    public Trail? Previous => previous;
}
