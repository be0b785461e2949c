using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Sums what the points of a scan say about the pose, each by its distance from a wall's line.</summary>
internal struct WallFit
{
    private Matrix3 information;
    private Point3 pull;

    /// <summary>Of the points added.</summary>
    public int Count { get; private set; }

    public static WallFit operator +(in WallFit left, in WallFit right) => new()
    {
        information = left.information + right.information,
        pull = left.pull + right.pull,
        Count = left.Count + right.Count,
    };

    /// <param name="arm">From the robot to the point, along the world's axes.</param>
    /// <param name="normal">Of the wall: a unit vector.</param>
    /// <param name="offset">Of the point from the wall, along that normal.</param>
    public void Add(Point2 arm, Point2 normal, double offset)
    {
        var gradient = new Point3(normal.X, normal.Y, arm.Cross(normal));
        information += Matrix3.Outer(gradient, gradient);
        pull -= offset * gradient;
        Count++;
    }

    /// <summary>
    /// Corrects the filter as all the points would, with three measurements: the columns of the information's root.
    /// A direction that the walls leave open, as along a corridor, is left alone.
    /// </summary>
    /// <param name="filter">Still at the pose from which the points were placed.</param>
    /// <param name="sigma">Of one offset.</param>
    public readonly void Correct(MotionFilter filter, double sigma)
    {
        Matrix3 columns = (information + Matrix3.Diagonal(1e-6)).Root().Transposed();
        Pose2 before = filter.Pose;
        Point3 rest = pull;
        for (int axis = 0; axis < 3; axis++)
        {
            double measured = rest[axis] / columns[axis][axis];
            rest -= measured * columns[axis];
            filter.CorrectAlong(columns[axis], measured - columns[axis].Dot(filter.Pose.Minus(before)), sigma);
        }
    }
}
