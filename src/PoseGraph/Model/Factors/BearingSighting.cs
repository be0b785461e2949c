using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>
/// The direction from a pose in the plane to a landmark, with no range. The residual is the measured bearing less the
/// predicted one, wrapped.
/// </summary>
internal sealed class BearingSighting()
    : GeneralFactorKind("landmark", 1, 1, VariableKind.PlanarPose, VariableKind.PlanarPoint)
{
    /// <summary>A landmark on top of the sensor has no bearing; this keeps its derivatives finite.</summary>
    private const double LeastRangeSquared = 1e-18;

    /// <summary>Rays that differ by this many radians fix a landmark well. Later ones only bring in drift.</summary>
    private const double AmpleParallax = 0.5;

    /// <summary>A landmark whose rays never cross starts this many baselines away.</summary>
    private const double FarBaselines = 10;

    public static BearingSighting Kind { get; } = new();

    public override string Description => "bearing measurements";

    public override bool IsRelative => true;

    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual)
    {
        Point2 seen = values.Get<Pose2>(0).ToBody(values.Get<Point2>(1));
        residual[0] = Angle.Wrap(edges.Measurements[edge] - seen.Direction);
    }

    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian)
    {
        Pose2 pose = values.Get<Pose2>(0);
        Point2 seen = pose.ToBody(values.Get<Point2>(1));
        Point2 byShift = 1 / Math.Max(seen.LengthSquared, LeastRangeSquared) * seen.Perpendicular;
        Point2 byLandmark = -byShift.Rotated(pose.Theta);
        SmallMatrix.Set(jacobian, byShift.X, byShift.Y, 1, byLandmark.X, byLandmark.Y);
        return true;
    }

    public override void PlaceJointly(EdgeSet edges, IEnumerable<int> vertices, Estimate estimate)
    {
        ILookup<int, int> sightings =
            Enumerable.Range(0, edges.Count).OrderBy(edge => edges.From[edge]).ToLookup(edge => edges.To[edge]);
        foreach (int landmark in vertices.Where(sightings.Contains))
        {
            estimate.Set(landmark, Triangulate([.. sightings[landmark].Select(RayOf)]));
        }

        Pose2 RayOf(int edge) => estimate.Get<Pose2>(edges.From[edge]) * new Pose2(0, 0, edges.Measurements[edge]);
    }

    /// <summary>Crosses the first ray with the earliest that has ample parallax, or else with the best.</summary>
    private static Point2 Triangulate(Pose2[] rays)
    {
        Pose2 first = rays[0];
        double baseline = rays.Max(ray => (ray.Position - first.Position).Length);
        double range = baseline > 0 ? FarBaselines * baseline : 1;
        double bestSine = 0;
        foreach (Pose2 ray in rays.Skip(1).Select(first.Between))
        {
            var direction = Point2.FromPolar(1, ray.Theta);
            double alongFirst = ray.Position.Cross(direction) / direction.Y;
            double alongOther = -ray.Y / direction.Y;
            if (Math.Abs(direction.Y) > bestSine && alongFirst > 0 && alongOther > 0)
            {
                bestSine = Math.Abs(direction.Y);
                range = alongFirst;
            }
            if (bestSine > Math.Sin(AmpleParallax))
            {
                break;
            }
        }
        return first.ToWorld(new Point2(range, 0));
    }
}
