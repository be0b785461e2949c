using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// Corrects the pose against a map, and the map with it. How far each end of a wall's face stands out of its place on
/// the map is an unknown of the filter. So the pose does not jump when other walls, with other errors, come into view.
/// </summary>
internal sealed class MapTracker
{
    /// <summary>The standard deviation of the place of a face's end on the map, in metres.</summary>
    private const double MapError = 0.03;

    /// <summary>What a rough wall and a bent sweep add to all points of a face, in metres and radians.</summary>
    private const double SharedOffset = 0.003, SharedTurn = 0.01;

    /// <summary>A point is on something else, and a face counts for less, this many standard deviations off.</summary>
    private const double Gate = 3;

    /// <summary>Less than this much of a face, in metres, and less than half of it, may be something else.</summary>
    private const double LeastStretch = 0.15;

    /// <summary>A beam that grazes a face counts as meeting it at this sine, which bounds what it stands for.</summary>
    private const double LeastSine = 0.2;

    /// <summary>Beyond this many, the face seen longest ago is forgotten, so a large map costs no more.</summary>
    private const int MostFaces = 40;

    private readonly Face[] given;

    /// <summary>A copy of the map, whose faces move to where the scans show them.</summary>
    private readonly Arena map;

    private readonly double noise;
    private readonly RayCaster expected;
    private readonly List<FittedFace> fitted = [];
    private int scans;

    public MapTracker(Robot robot, Arena map)
    {
        given = map.Faces;
        noise = robot.LidarNoise;
        this.map = new Arena(map.Walls, map.Beacons);
        expected = new RayCaster(this.map, robot.LidarRange);
    }

    /// <summary>Each point is matched to the face that its beam should have hit.</summary>
    public void Correct(MotionFilter filter, PointCloud cloud)
    {
        scans++;
        Pose2 pose = filter.Pose;
        expected.Cast(pose);
        Point2 heading = Point2.FromPolar(1, pose.Theta);
        ILookup<int, Point2> arms = cloud.Points.ToArray().ToLookup(
            point => expected.FaceOf(RayCaster.BeamToward(point.Position)), point => point.Position.RotatedBy(heading));
        var measurements = new List<Measurement>();
        foreach (IGrouping<int, Point2> onFace in arms)
        {
            if (onFace.Key >= 0 && LineOf(filter, map.Faces[onFace.Key], onFace, cloud.AngleStep) is { } line
                && Admit(filter, onFace.Key) is { } face)
            {
                measurements.AddRange(Measure(filter, face, line));
            }
        }

        // Each correction changes what the later measurements are expected to be.
        double[] before = [.. measurements.Select(each => filter.ValueOf(each.Gradient))];
        foreach ((int index, Measurement each) in measurements.Index().OrderBy(each => each.Item.Variance))
        {
            double innovation = before[index] - filter.ValueOf(each.Gradient) - each.Value;
            double unexplained = innovation * innovation / (Gate * Gate) - filter.VarianceOf(each.Gradient);
            filter.Correct(each.Gradient, innovation, Math.Sqrt(Math.Max(each.Variance, unexplained)));
        }

        TrustMap(filter);
        foreach (FittedFace face in fitted)
        {
            Face old = given[face.Index];
            var edge = new Segment(
                old.Edge.From + filter[face.From] * old.Normal,
                old.Edge.To + filter[face.To] * old.Normal);
            map.Faces[face.Index] = old with { Edge = edge, Normal = edge.Along.Perpendicular };
        }
    }

    private static double SharedAt(double lever) =>
        SharedOffset * SharedOffset + SharedTurn * SharedTurn * lever * lever;

    /// <summary>The unknowns of a face that is in view, or null if all are taken by others in view.</summary>
    private FittedFace? Admit(MotionFilter filter, int index)
    {
        FittedFace? face = fitted.Find(each => each.Index == index);
        if (face is null)
        {
            if (fitted.Count < MostFaces)
            {
                fitted.Add(new FittedFace(filter.AddConstant(), filter.AddConstant()) { Index = index });
            }

            face = fitted.MinBy(each => each.LastSeen)!;
            if (face.LastSeen == scans)
            {
                return null;
            }

            Forget(filter, face);
            face.Index = index;
        }

        face.LastSeen = scans;
        return face;
    }

    /// <summary>
    /// Narrows the prior of the faces to the errors that those seen so far have, so that a true map holds the pose
    /// firmly. A face that is plainly further off keeps its prior.
    /// </summary>
    private void TrustMap(MotionFilter filter)
    {
        const int LeastFaces = 4;
        FittedFace[] known = [.. fitted.Where(face => 2 * Doubt(face) < MapError * MapError)];
        if (known.Length < LeastFaces)
        {
            return;
        }

        double usual = known.Average(face => Square(face) + Doubt(face)) + SharedOffset * SharedOffset;
        foreach (FittedFace face in known.Where(face => 2 * usual < face.Prior && Square(face) < Gate * usual))
        {
            double sigma = Math.Sqrt(1 / (1 / usual - 1 / face.Prior));
            filter.Correct([new(face.From, 1)], -filter[face.From], sigma);
            filter.Correct([new(face.To, 1)], -filter[face.To], sigma);
            face.Prior = usual;
        }

        double Square(FittedFace face) => (Math.Pow(filter[face.From], 2) + Math.Pow(filter[face.To], 2)) / 2;

        double Doubt(FittedFace face) =>
            (filter.Covariance(face.From, face.From) + filter.Covariance(face.To, face.To)) / 2;
    }

    private void Forget(MotionFilter filter, FittedFace face)
    {
        map.Faces[face.Index] = given[face.Index];
        face.Stretch = 0;
        face.Prior = MapError * MapError;
        filter.Reset(face.From, MapError);
        filter.Reset(face.To, MapError);
    }

    /// <summary>
    /// The line that the points near a face show, if enough of the face does. Its x runs along the face from the
    /// robot, and so is the lever of the heading. Its y is the offset from the face.
    /// </summary>
    private LineFit? LineOf(MotionFilter filter, Face face, IEnumerable<Point2> arms, double angleStep)
    {
        Point2 along = face.Edge.Along;
        Point2 position = filter.Pose.Position;
        Matrix3 covariance = filter.PoseCovariance;
        var samples = new List<LineSample>();
        foreach (Point2 arm in arms)
        {
            double range = arm.Length;
            double lever = along.Dot(arm);
            double sine = Math.Max(-face.Normal.Dot(arm) / range, LeastSine);
            double offset = face.Normal.Dot(position + arm - face.Edge.From);
            double variance = noise * noise * sine * sine + SharedAt(lever);
            var gradient = new Point3(face.Normal.X, face.Normal.Y, lever);
            if (offset * offset <= Gate * Gate * (variance + MapError * MapError + gradient.Dot(covariance * gradient)))
            {
                samples.Add(new LineSample(
                    new Point2(lever, offset), variance, -lever / (range * sine), range * angleStep / sine));
            }
        }

        LineFit? line = LineFit.Consensus(samples);
        return line?.Stretch >= Math.Min(LeastStretch, face.Edge.Length / 2) ? line : null;
    }

    /// <summary>
    /// The line's mean offset and its slope. A line that contradicts the face, and is longer than any before it, shows
    /// that something else was taken for the face, which then starts afresh.
    /// </summary>
    private Measurement[] Measure(MotionFilter filter, FittedFace face, LineFit line)
    {
        (Segment edge, Point2 normal, _) = map.Faces[face.Index];
        (double lever, double offset) = line.Mean;
        double share = (lever - edge.Along.Dot(edge.From - filter.Pose.Position)) / edge.Length;
        Slope[] byOffset =
        [
            new(MotionFilter.X, normal.X), new(MotionFilter.Y, normal.Y), new(MotionFilter.Theta, lever),
            new(face.From, share - 1), new(face.To, -share),
        ];
        Slope[] byTurn = [new(MotionFilter.Theta, 1), new(face.From, 1 / edge.Length), new(face.To, -1 / edge.Length)];
        Measurement[] pair =
        [
            new(byOffset, offset, line.MeanVariance + SharedAt(lever)),
            new(byTurn, line.Slope, line.SlopeVariance + SharedTurn * SharedTurn),
        ];
        bool agrees = Array.TrueForAll(
            pair, each => each.Value * each.Value <= Gate * Gate * (each.Variance + filter.VarianceOf(each.Gradient)));
        if (!agrees && face.Stretch > 0 && line.Stretch > face.Stretch)
        {
            Forget(filter, face);
            return [];
        }

        face.Stretch = Math.Max(face.Stretch, line.Stretch);
        return pair;
    }

    /// <summary>A value that would be zero if the filter were right.</summary>
    private readonly record struct Measurement(Slope[] Gradient, double Value, double Variance);

    /// <summary>The filter's two constants that tell how far the ends of a face stand out of the map's.</summary>
    private sealed class FittedFace(int from, int to)
    {
        public int From => from;

        public int To => to;

        /// <summary>An index into <see cref="Arena.Faces"/>.</summary>
        public int Index { get; set; }

        /// <summary>The number of the last scan that showed it.</summary>
        public int LastSeen { get; set; }

        /// <summary>The most of it that one scan has shown, in metres.</summary>
        public double Stretch { get; set; }

        /// <summary>The variance that the filter has been told for each end's place on the map.</summary>
        public double Prior { get; set; }
    }
}
