using PoseGraph.Geometry;

namespace PoseGraph.Robust;

/// <summary>Small motions as vectors, translation first: three numbers for a pose in the plane, six in space.</summary>
internal static class Twists
{
    /// <summary>
    /// The logarithm. Errors that add up along a path stay far closer to Gaussian in it than in x and y.
    /// </summary>
    public static void Log(in Pose3 motion, Span<double> twist)
    {
        Point3 turn = motion.Rotation.Log();
        double square = turn.LengthSquared, half = Math.Sqrt(square) / 2;
        double bend = square < 1e-6 ? 1.0 / 12 : (1 - half / Math.Tan(half)) / square;
        Point3 swept = turn.Cross(motion.Position), shift = motion.Position - 0.5 * swept + bend * turn.Cross(swept);
        ReadOnlySpan<double> all = twist.Length == 3
            ? [shift.X, shift.Y, turn.Z]
            : [shift.X, shift.Y, shift.Z, turn.X, turn.Y, turn.Z];
        all.CopyTo(twist);
    }

    /// <summary>The matrix that takes a twist in the pose's frame to the world's.</summary>
    public static void Adjoint(in Pose3 pose, Span<double> matrix)
    {
        Matrix3 turn = pose.Rotation.ToMatrix();
        if (matrix.Length == 9)
        {
            ((ReadOnlySpan<double>)[turn.X.X, turn.X.Y, pose.Position.Y, turn.Y.X, turn.Y.Y, -pose.Position.X, 0, 0, 1])
                .CopyTo(matrix);
            return;
        }

        Matrix3 swing = Matrix3.Skew(pose.Position) * turn;
        for (int row = 0; row < 3; row++)
        {
            for (int column = 0; column < 3; column++)
            {
                int entry = 6 * row + column;
                (matrix[entry], matrix[entry + 3]) = (turn[row][column], swing[row][column]);
                (matrix[entry + 18], matrix[entry + 21]) = (0, turn[row][column]);
            }
        }
    }
}
