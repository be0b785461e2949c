using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>Finds the radii and track with which dead reckoning follows the truth best, in least squares.</summary>
internal static class Calibration
{
    /// <summary>Rows in the shortest stretch that is fitted.</summary>
    private const int FirstStretch = 16;

    /// <summary>The share by which longer stretches may always change what the shortest gave.</summary>
    private const double Leeway = 0.02;

    /// <summary>The runs do not settle a value whose standard error is above this share of it.</summary>
    private const double LargestStandardError = 0.03;

    /// <summary>The fitted sizes, or null if the runs leave a value open, as when the robot never turns.</summary>
    /// <param name="runs">Each run has a truth. The first one's drive is the starting guess.</param>
    /// <remarks>
    /// Runs are cut into stretches that each start from the truth. Short ones have no false minima and give rough, safe
    /// values. Long ones show the slightest difference between the wheels, but if there are few, they also explain
    /// chance slips by absurd sizes. So the longest stretches that still agree with the shortest decide.
    /// </remarks>
    public static DifferentialDrive? Fit(IReadOnlyList<WheelLog> runs)
    {
        DifferentialDrive nominal = runs[0].Drive;
        (Point3 rough, Point3 standardError) =
            Fit(runs, new(nominal.LeftRadius, nominal.RightRadius, nominal.Track), FirstStretch);
        if (!ForAll(unknown => standardError[unknown] < LargestStandardError * rough[unknown]))
        {
            return null;
        }

        Point3 best = rough;
        Point3 values = rough;
        for (long stretch = FirstStretch; stretch < runs.Max(run => run.Count); stretch *= 4)
        {
            values = Fit(runs, values, 4 * stretch).Values;
            best = ForAll(
                unknown => Math.Abs((values - rough)[unknown]) <= Leeway * rough[unknown] + standardError[unknown])
                ? values
                : best;
        }

        return new DifferentialDrive(best.X, best.Y, best.Z);

        static bool ForAll(Func<int, bool> holds) => holds(0) && holds(1) && holds(2);
    }

    /// <summary>The left radius, right radius and track, with the standard error of each.</summary>
    private static (Point3 Values, Point3 StandardError) Fit(IReadOnlyList<WheelLog> runs, Point3 guess, long stretch)
    {
        (Point3 values, SumOfSquares squares) =
            SmallFit.Minimize(guess, trial => Linearize(runs, trial, stretch, runs[0].Drive.Track));

        // The errors within a stretch go together, so each counts as one observation, and none is better than 1 µm.
        int rows = runs.Sum(run => run.Count);
        Matrix3 spread =
            Math.Max(squares.Cost, 1e-12 * rows) / Math.Max(rows / stretch, 1) * squares.Information.Inverse();
        return (values, new Point3(Math.Sqrt(spread.X.X), Math.Sqrt(spread.Y.Y), Math.Sqrt(spread.Z.Z)));
    }

    /// <summary>A heading error counts as the distance by which it moves a wheel.</summary>
    private static SumOfSquares Linearize(IReadOnlyList<WheelLog> runs, Point3 values, long stretch, double track)
    {
        var drive = new DifferentialDrive(values.X, values.Y, values.Z);
        SumOfSquares squares = default;
        foreach (WheelLog run in runs)
        {
            Pose2 pose = default;
            Point3 ofX = default;
            Point3 ofY = default;
            Point3 ofTheta = default;
            for (int row = 1; row < run.Count; row++)
            {
                if ((row - 1) % stretch == 0)
                {
                    pose = run.Truth![row - 1];
                    ofX = default;
                    ofY = default;
                    ofTheta = default;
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
