using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;

namespace PoseGraph.Mapping.Tracking;

/// <summary>
/// Learns the scale and the noise of a robot's odometry where scans can check it, for the corridors where they cannot.
/// </summary>
/// <param name="cell">The map's unit of length.</param>
internal sealed class OdometryModel(double cell)
{
    /// <summary>The share that each new check has in the running variances.</summary>
    private const double LearningRate = 0.03;

    /// <summary>A check counts as at most this many variances, so that one slip does not spoil the model.</summary>
    private const double LargestSurprise = 9;

    /// <summary>The errors of successive steps are alike, and so add up faster than independent ones would.</summary>
    private const double Correlation = 4;

    /// <summary>The variances of x, y and θ for each metre of travel. They begin wide.</summary>
    private readonly double[] variances = [0.1 * cell, 0.1 * cell, 0.002 / cell];

    /// <summary>The error in distance for each metre, as wheels of the wrong size give it.</summary>
    private Slope stretch = new(100 * cell * cell);

    /// <summary>The error in heading for each metre ahead, as wheels of unequal size give it.</summary>
    private Slope veer = new(100 * cell * cell);

    /// <summary>The error in heading for each radian, as a wrong distance between the wheels gives it.</summary>
    private Slope overturn = new(1);

    /// <summary>The true motion for a short motion that the odometry reports.</summary>
    public UncertainPose Predict(Pose2 counted)
    {
        double travel = Correlation * TravelOf(counted);
        double turn = (1 + overturn.Value) * counted.Theta + veer.Value * counted.X;
        return new UncertainPose(
            new Pose2((1 + stretch.Value) * counted.Position.Rotated((turn - counted.Theta) / 2), turn),
            travel * Covariances.Diagonal(variances[0], variances[1], variances[2]));
    }

    /// <summary>Compares a motion that the odometry reported with the same motion as a scan found it.</summary>
    public void Learn(Pose2 counted, in Match matched)
    {
        UncertainPose predicted = Predict(counted);
        Point3 error = predicted.Mean.Between(matched.Pose).Minus(Pose2.Identity);
        Matrix3 covariance = (matched.Information + Matrix3.Diagonal(1e-3)).Inverse();
        for (int axis = 0; axis < 3; axis++)
        {
            double expected = predicted.Covariance[axis][axis] / Correlation;
            if (covariance[axis][axis] > expected)
            {
                continue;
            }

            // The match leans toward the odometry by about its own variance, which is therefore added back.
            double surprise = (error[axis] * error[axis] + covariance[axis][axis]) / expected;
            variances[axis] *= 1 + LearningRate * (Math.Min(surprise, LargestSurprise) - 1);
            if (axis == 0 && surprise < LargestSurprise)
            {
                stretch.Correct(counted.X, error.X);
            }
            else if (axis == 2 && surprise < LargestSurprise)
            {
                veer.Correct(counted.X, error.Z);
                overturn.Correct(counted.Theta, error.Z);
            }
        }
    }

    /// <summary>Turning counts as travel, and so does standing, since a robot may be pushed.</summary>
    private double TravelOf(Pose2 motion) => motion.Position.Length + cell * (10 * Math.Abs(motion.Theta) + 1);

    /// <summary>The factor between a cause and its effect, by recursive least squares.</summary>
    /// <param name="squares">The weight of the first guess, which is zero, as a sum of squared causes.</param>
    private struct Slope(double squares)
    {
        public double Value { get; private set; }

        /// <summary>Takes in a cause, and the part of its effect that the factor so far has missed.</summary>
        public void Correct(double cause, double missed)
        {
            squares += cause * cause;
            Value += cause * missed / squares;
        }
    }
}
