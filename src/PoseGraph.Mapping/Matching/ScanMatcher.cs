using System.Runtime.CompilerServices;
using PoseGraph.Geometry;

namespace PoseGraph.Mapping.Matching;

/// <summary>Where a cloud fits a map.</summary>
/// <param name="Pose">The cloud's pose in the map.</param>
/// <param name="Information">What the points alone say of it, along its own axes. A corridor makes it singular.</param>
/// <param name="Fit">The share of the points that lie on the map's surfaces, each counted by its closeness.</param>
/// <param name="Overlap">The share of the points that have any surface near them.</param>
internal readonly record struct Match(Pose2 Pose, Matrix3 Information, double Fit, double Overlap)
{
    /// <summary>
    /// Whether most of the points that have a surface near them lie on it, as they do in a true match.
    /// </summary>
    public bool IsClose => Fit >= 0.6 * Overlap;
}

/// <summary>Point-to-line ICP (Censi, 2008) with a robust loss and a Gaussian prior, for one thread.</summary>
internal sealed class ScanMatcher
{
    private const int MostSearches = 12;
    private const int StepsPerSearch = 3;

    /// <summary>The search ends once a point this many cells away moves by less than a tenth of a cell.</summary>
    private const double TypicalRange = 40;

    /// <summary>The deviation of a point from a smooth wall, in cells.</summary>
    public const double Noise = 0.15;

    /// <summary>The deviation of a beam's direction, and the most by which a fitted normal errs, in radians.</summary>
    private const double BeamNoise = 0.002, NormalNoise = 0.1;

    /// <summary>The squared distances, in variances, at which a point and the prior begin to be disbelieved.</summary>
    private const double PointKnee = 4, PriorKnee = 9;

    private Pair[] pairs = [];
    private int pairCount;

    /// <param name="map">The surfaces.</param>
    /// <param name="cloud">The points.</param>
    /// <param name="start">A pose within about the map's reach of the answer.</param>
    /// <param name="prior">What is known of the pose without the points.</param>
    public Match Align(SurfaceMap map, PointCloud cloud, Pose2 start, in UncertainPose prior)
    {
        Matrix3 priorInformation = prior.Covariance.Inverse();
        Pose2 pose = start;
        Equations equations = default;

        // The loss begins as wide as the reach, so that a poor start is drawn in, and narrows to the noise.
        double slack = 0.5 * map.Reach;
        for (int search = 0; search < MostSearches; search++)
        {
            Pose2 searched = pose;
            Associate(map, cloud, pose);
            for (int step = 0; step < StepsPerSearch; step++)
            {
                equations = Linearize(pose, slack);
                Point3 miss = prior.Mean.Between(pose).Minus(Pose2.Identity);
                Matrix3 stiffness = 1 / (1 + miss.Dot(priorInformation * miss) / PriorKnee) * priorInformation;
                Point3 gradient = equations.Gradient + stiffness * miss;
                Point3 change = -((equations.Information + stiffness).Inverse() * gradient);
                pose *= new Pose2(change.X, change.Y, change.Z);
                slack *= 0.4;
            }

            Pose2 moved = searched.Between(pose);
            if (search > 0 && moved.Position.Length / map.Cell + TypicalRange * Math.Abs(moved.Theta) < 0.1)
            {
                break;
            }
        }

        double points = Math.Max(1, cloud.Points.Length);
        return new Match(pose, equations.Information, equations.Inliers / points, pairCount / points);
    }

    private void Associate(SurfaceMap map, PointCloud cloud, Pose2 pose)
    {
        if (pairs.Length < cloud.Points.Length)
        {
            pairs = new Pair[2 * cloud.Points.Length];
        }

        pairCount = 0;
        Point2 turn = Point2.FromPolar(1, pose.Theta);
        double noise = Noise * map.Cell;
        foreach ((Point2 position, Point2 normal) in cloud.Points)
        {
            Point2 view = normal == default ? (cloud.Viewpoint - position).RotatedBy(turn) : normal.RotatedBy(turn);
            int surfel = map.Nearest(pose.Position + position.RotatedBy(turn), normal.RotatedBy(turn), view);
            if (surfel == 0)
            {
                continue;
            }

            ref readonly SurfaceLine line = ref map.LineOf(surfel);
            if (line.Normal.LengthSquared > 0)
            {
                // An error in a beam's direction moves its end off a wall that it meets at a slant.
                double slant = BeamNoise * line.Normal.Cross(position.RotatedBy(turn));
                double variance = noise * noise + 2 * line.Roughness + slant * slant;
                pairs[pairCount++] = new Pair(position, line.Normal, line.Normal.Dot(line.Centre), variance);
            }
        }
    }

    /// <summary>
    /// Noise in the normals makes a bare corridor seem to hold a scan along its length. That false information is
    /// worked out beside the whole, and each direction is discounted by the share of it that may be false.
    /// </summary>
    private Equations Linearize(Pose2 pose, double slack)
    {
        Point2 turn = Point2.FromPolar(1, pose.Theta);
        var whole = default(OuterSum);
        var sliding = default(OuterSum);
        Point3 gradient = default;
        double inliers = 0;
        foreach (ref readonly Pair pair in pairs.AsSpan(0, pairCount))
        {
            Point2 normal = pair.Normal.UnrotatedBy(turn);
            double residual = normal.Dot(pair.Point) + pair.Normal.Dot(pose.Position) - pair.Offset;
            double width = PointKnee * pair.Variance + slack * slack;
            double closeness = width / (width + residual * residual);
            double weight = closeness * closeness / pair.Variance;
            var slope = new Point3(normal.X, normal.Y, pair.Point.Cross(normal));
            whole.Add(weight, slope);
            sliding.Add(weight, new Point3(-normal.Y, normal.X, pair.Point.Dot(normal)));
            gradient += weight * residual * slope;
            inliers += closeness;
        }

        Matrix3 information = whole.ToMatrix();
        Matrix3 doubted = information + NormalNoise * NormalNoise * sliding.ToMatrix() + Matrix3.Diagonal(1e-3);
        Matrix3 trust = information * doubted.Inverse();
        return new Equations(information.Mapped(trust), trust * (trust * gradient), inliers);
    }

    /// <summary>A point of the cloud, and the line of the map on which it should lie.</summary>
    private readonly record struct Pair(Point2 Point, Point2 Normal, double Offset, double Variance);

    private readonly record struct Equations(Matrix3 Information, Point3 Gradient, double Inliers);

    /// <summary>A weighted sum of the outer products of vectors with themselves.</summary>
    private struct OuterSum
    {
        private double xx, xy, xz, yy, yz, zz;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double weight, Point3 vector)
        {
            Point3 scaled = weight * vector;
            xx += scaled.X * vector.X;
            xy += scaled.X * vector.Y;
            xz += scaled.X * vector.Z;
            yy += scaled.Y * vector.Y;
            yz += scaled.Y * vector.Z;
            zz += scaled.Z * vector.Z;
        }

        public readonly Matrix3 ToMatrix() => new(new(xx, xy, xz), new(xy, yy, yz), new(xz, yz, zz));
    }
}
