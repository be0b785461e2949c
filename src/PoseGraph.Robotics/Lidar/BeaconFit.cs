using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Lidar;

/// <summary>An object that is taken for a beacon.</summary>
/// <param name="Beacon">An index into the beacons.</param>
/// <param name="Seen">Pᵢ: the object's centre in the lidar's frame.</param>
/// <param name="Known">Pᵢ*: the beacon's centre on the table.</param>
internal readonly record struct Match(int Beacon, Point2 Seen, Point2 Known)
{
    /// <summary>R Pᵢ + T − Pᵢ*.</summary>
    public Point2 Residual(Pose2 pose) => pose.ToWorld(Seen) - Known;
}

/// <summary>A pose with its covariance over world x, y and θ.</summary>
internal readonly record struct Belief(Pose2 Pose, Matrix3 Covariance)
{
    public Belief After(in Motion motion) => new(Pose * motion.Move, motion.CovarianceAfter(Pose, Covariance));
}

/// <summary>The pose that lays seen beacons over known ones.</summary>
internal static class BeaconFit
{
    /// <summary>Minimizes Σ‖R Pᵢ + T − Pᵢ*‖² / σ², plus the squared Mahalanobis distance from a prior.</summary>
    /// <param name="matches">There are at least two, unless there is a prior.</param>
    /// <param name="start">Where the descent starts.</param>
    /// <param name="sigma">The standard deviation of a seen centre along each axis, in metres.</param>
    /// <param name="prior">What was believed before the scan, if it is to be fused.</param>
    public static (Belief Belief, double Cost) Solve(
        IReadOnlyList<Match> matches, Pose2 start, double sigma, Belief? prior = null)
    {
        Matrix3 information = prior?.Covariance.Inverse() ?? default;
        (Point3 change, SumOfSquares least) = SmallFit.Minimize(default, Linearize);
        return (new Belief(start.Shifted(change), least.Information.Inverse()), least.Cost);

        SumOfSquares Linearize(Point3 shift)
        {
            Pose2 pose = start.Shifted(shift);
            Point2 rotation = Point2.FromPolar(1, pose.Theta);
            SumOfSquares squares = default;
            for (int index = 0; index < matches.Count; index++)
            {
                Point2 rotated = matches[index].Seen.RotatedBy(rotation);
                Point2 residual = rotated + (pose.Position - matches[index].Known);
                squares.Add(residual.X / sigma, 1 / sigma * new Point3(1, 0, -rotated.Y));
                squares.Add(residual.Y / sigma, 1 / sigma * new Point3(0, 1, rotated.X));
            }

            squares.Add(pose.Minus(prior?.Pose ?? pose), information);
            return squares;
        }
    }

    /// <summary>What <see cref="Solve"/> gives for σ = 1 m and no prior, after <see cref="Align"/>.</summary>
    public static (Belief Belief, double Cost) Evaluate(ReadOnlySpan<Match> matches, Point2 position, Point2 rotation)
    {
        Point2 levers = default;
        double inertia = 0;
        double cost = 0;
        foreach (Match match in matches)
        {
            Point2 rotated = match.Seen.RotatedBy(rotation);
            levers += rotated.Perpendicular;
            inertia += rotated.LengthSquared;
            cost += (rotated + position - match.Known).LengthSquared;
        }

        var information = new Matrix3(
            new(matches.Length, 0, levers.X), new(0, matches.Length, levers.Y), new(levers.X, levers.Y, inertia));
        return (new Belief(new Pose2(position, rotation.Direction), information.Inverse()), cost);
    }

    /// <summary>
    /// The same minimum without a prior, in closed form. The heading is given by its cosine and sine.
    /// </summary>
    public static (Point2 Position, Point2 Rotation) Align(params ReadOnlySpan<Match> matches)
    {
        Point2 seen = default;
        Point2 known = default;
        Point2 rotation = default;
        foreach (Match match in matches)
        {
            seen = seen + 1.0 / matches.Length * match.Seen;
            known = known + 1.0 / matches.Length * match.Known;
        }

        foreach (Match match in matches)
        {
            rotation += (match.Known - known).UnrotatedBy(match.Seen - seen);
        }

        rotation = 1 / rotation.Length * rotation;
        return (known - seen.RotatedBy(rotation), rotation);
    }
}
