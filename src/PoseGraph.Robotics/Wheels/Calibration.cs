using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>Finds the radii and track with which dead reckoning follows the truth best, in least squares.</summary>
internal static class Calibration
{
    /// <summary>Rows in the shortest stretch that is fitted.</summary>
    private const int FirstStretch = 16;

    /// <summary>The runs do not settle a value if a tenth more or less would not double the sum of squares.</summary>
    private const double LargestSlack = 0.1;

    /// <summary>Null if the runs leave a value open, as when the robot never turns.</summary>
    /// <param name="runs">Each with a truth. The first one's drive is the starting guess.</param>
    public static DifferentialDrive? Fit(IReadOnlyList<WheelLog> runs)
    {
        DifferentialDrive nominal = runs[0].Drive;
        (Point3 values, SumOfSquares squares) = (new(nominal.LeftRadius, nominal.RightRadius, nominal.Track), default);

        // A whole run with poor values curls up into a false minimum. Short stretches, each started from the truth,
        // cannot, and lead the way to longer ones.
        int longest = runs.Max(run => run.Count);
        for (long stretch = FirstStretch; stretch < 4L * Math.Max(longest, FirstStretch); stretch *= 4)
        {
            (values, squares) = LevenbergMarquardt.Minimize(values, trial => Linearize(runs, trial, stretch, nominal.Track));
        }

        Matrix3 spread = squares.Information.Inverse();
        double cost = Math.Max(squares.Cost, 1e-12 * runs.Sum(run => run.Count));
        return Enumerable.Range(0, 3).All(IsSettled) ? new DifferentialDrive(values.X, values.Y, values.Z) : null;

        bool IsSettled(int unknown) => Math.Sqrt(cost * spread[unknown][unknown]) < LargestSlack * values[unknown];
    }

    /// <summary>A heading error counts as the distance by which it moves a wheel.</summary>
    private static SumOfSquares Linearize(IReadOnlyList<WheelLog> runs, Point3 values, long stretch, double track)
    {
        var drive = new DifferentialDrive(values.X, values.Y, values.Z);
        SumOfSquares squares = default;
        foreach (WheelLog run in runs)
        {
            Pose2 pose = default;
            Point3 ofX = default, ofY = default, ofTheta = default;
            for (int row = 1; row < run.Count; row++)
            {
                if ((row - 1) % stretch == 0)
                {
                    (pose, ofX, ofY, ofTheta) = (run.Truth![row - 1], default, default, default);
                }

                WheelPair turns = run.Turns[row];
                (double distance, double turn) = drive.TwistOf(turns);
                Point3 ofDistance = new(turns.Left / 2, turns.Right / 2, 0);
                Point3 ofTurn = 1 / drive.Track * new Point3(-turns.Left, turns.Right, -turn);
                Point3 sideways = distance * (ofTheta + 0.5 * ofTurn);
                Point2 ahead = Point2.FromPolar(1, pose.Theta + turn / 2);
                ofX += ahead.X * ofDistance - ahead.Y * sideways;
                ofY += ahead.Y * ofDistance + ahead.X * sideways;
                ofTheta += ofTurn;
                pose = new Pose2(pose.Position + distance * ahead, pose.Theta + turn);

                Point3 error = pose.Minus(run.Truth![row]);
                squares.Add(error.X, ofX);
                squares.Add(error.Y, ofY);
                squares.Add(track / 2 * error.Z, track / 2 * ofTheta);
            }
        }

        return squares;
    }
}
