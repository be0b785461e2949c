using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>An uncertain move. The default is no move at all, exactly.</summary>
/// <param name="Move">Its end, as seen from its start.</param>
/// <param name="Covariance">
/// The covariance of the error (ahead, left, turn) in the frame of its end, as a g2o edge has it.
/// </param>
internal readonly record struct Motion(Pose2 Move, Matrix3 Covariance)
{
    /// <summary>(10 µm)² and (10 µrad)²: keeps the weight of a move that took no time finite.</summary>
    private const double LeastVariance = 1e-10;

    /// <summary>Ω of the edge that stands for this move.</summary>
    public Matrix3 Information => (Covariance + Matrix3.Diagonal(LeastVariance)).Inverse();

    /// <summary>A short move whose independent errors, with these variances, arise halfway along it.</summary>
    public static Motion WithVariances(Pose2 move, double ahead, double sideways, double turn)
    {
        var secondHalf = new Pose2((0.5 * move.Position).Rotated(-move.Theta / 2), move.Theta / 2);
        return new Motion(move, Carried(Covariances.Diagonal(ahead, sideways, turn), secondHalf));
    }

    /// <summary>This move and then another, whose errors are independent of it.</summary>
    public Motion Then(in Motion next) => new(Move * next.Move, Carried(Covariance, next.Move) + next.Covariance);

    /// <summary>
    /// The same move, as made by a part that has the pose <paramref name="part"/> on the moving body.
    /// </summary>
    public Motion Of(Pose2 part) => new(part.Between(Move * part), Carried(Covariance, part));

    /// <summary>
    /// The covariance over world x, y, θ of a pose that had <paramref name="covariance"/> before this move.
    /// </summary>
    public Matrix3 CovarianceAfter(Pose2 start, in Matrix3 covariance)
    {
        Point2 lever = Move.Position.Rotated(start.Theta).Perpendicular;
        var jacobian = new Matrix3(new(1, 0, lever.X), new(0, 1, lever.Y), new(0, 0, 1));
        return covariance.Mapped(jacobian) + Covariance.Rotated(start.Theta + Move.Theta);
    }

    /// <summary>What an error in the frame of a move's start has become in the frame of its end.</summary>
    private static Matrix3 Carried(in Matrix3 covariance, Pose2 move) =>
        covariance.Mapped(new(new(1, 0, -move.Y), new(0, 1, move.X), new(0, 0, 1))).Rotated(-move.Theta);
}
