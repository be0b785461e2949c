using System.Numerics;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// EKF-SLAM, as in chapter 10 of Thrun, Burgard and Fox, <i>Probabilistic Robotics</i>: one Gaussian over the pose and
/// every landmark. A move takes time linear in the landmarks, and a sighting quadratic.
/// </summary>
internal sealed class EkfSlam(Pose2 start, SlamNoise noise) : ILandmarkMap
{
    private double[] state = [start.X, start.Y, start.Theta];
    private double[][] covariance = [new double[3], new double[3], new double[3]];
    private Suspicion suspicion;

    public int Count => (state.Length - 3) / 2;

    public Pose2 Pose => new(state[0], state[1], Angle.Wrap(state[2]));

    public Matrix3 PoseCovariance => new(WithPose(0), WithPose(1), WithPose(2));

    public static FilterRun Run(Step[] steps, SlamOptions options, Action<double>? progress)
    {
        var filter = new EkfSlam(options.Start, options.Noise);
        var associator = new Associator(options);
        var history = new UncertaintyHistory();
        var poses = new Pose2[steps.Length];
        var covariances = new Matrix3[steps.Length];
        var matches = new int[steps.Length][];
        for (int index = 0; index < steps.Length; index++)
        {
            filter.Predict(steps[index].Motion);
            matches[index] = filter.See(steps[index].Sightings, associator);
            (poses[index], covariances[index]) = (filter.Pose, filter.PoseCovariance);
            for (int landmark = 0; landmark < filter.Count; landmark++)
            {
                history.Record(landmark, steps[index].Time, filter.CovarianceOf(landmark));
            }

            progress?.Invoke((double)index / steps.Length);
        }

        IEnumerable<MappedLandmark> map = Enumerable.Range(0, filter.Count)
            .Select(
                index =>
                    new MappedLandmark(0, filter.PositionOf(index), filter.CovarianceOf(index), history.Of(index)));
        return new FilterRun(poses, matches, [.. map], covariances);
    }

    public Point2 PositionOf(int landmark) => new(state[Slot(landmark)], state[Slot(landmark) + 1]);

    public Symmetric2 CovarianceOf(int landmark)
    {
        int slot = Slot(landmark);
        return new Symmetric2(covariance[slot][slot], covariance[slot][slot + 1], covariance[slot + 1][slot + 1]);
    }

    public double Distance(int landmark, in Sighting sighting)
    {
        var innovation = new Innovation(Pose, PositionOf(landmark), sighting);
        return innovation.Distance(Spread(landmark, innovation));
    }

    public void Predict(in Motion motion)
    {
        Point2 move = motion.Move.Position.Rotated(state[2]);
        Matrix3 block = motion.CovarianceAfter(Pose, PoseCovariance);
        for (int row = 0; row < 3; row++)
        {
            for (int column = row; column < 3; column++)
            {
                Set(row, column, block[row][column]);
            }
        }

        for (int column = 3; column < state.Length; column++)
        {
            Set(0, column, covariance[0][column] - move.Y * covariance[2][column]);
            Set(1, column, covariance[1][column] + move.X * covariance[2][column]);
        }

        (state[0], state[1], state[2]) = (state[0] + move.X, state[1] + move.Y, state[2] + motion.Move.Theta);
    }

    /// <summary>Adds the landmark that a sighting shows, correlated with all else through the pose.</summary>
    public void Add(in Sighting sighting)
    {
        (Point2 position, Symmetric2 own) = Innovation.Place(Pose, sighting, noise);
        Point2 lever = (position - Pose.Position).Perpendicular;
        int slot = state.Length;
        state = [.. state, position.X, position.Y];
        covariance =
            [.. covariance.Select(row => (double[])[.. row, 0, 0]), new double[slot + 2], new double[slot + 2]];
        for (int column = 0; column < slot + 2; column++)
        {
            Set(slot, column, covariance[0][column] + lever.X * covariance[2][column]);
            Set(slot + 1, column, covariance[1][column] + lever.Y * covariance[2][column]);
        }

        Set(slot, slot, covariance[slot][slot] + own.XX);
        Set(slot, slot + 1, covariance[slot][slot + 1] + own.XY);
        Set(slot + 1, slot + 1, covariance[slot + 1][slot + 1] + own.YY);
    }

    public void Correct(int landmark, in Sighting sighting)
    {
        var innovation = new Innovation(Pose, PositionOf(landmark), sighting);
        Symmetric2 spread = Spread(landmark, innovation);
        suspicion.Note(innovation.Distance(spread));
        spread = suspicion.Inflation(innovation.Distance(spread)) * spread;

        // With S = L Lᵀ and W = P Hᵀ L⁻ᵀ, the update is P − W Wᵀ, which stays symmetric to the last bit.
        double first = Math.Sqrt(spread.XX), mixed = spread.XY / first, second = Math.Sqrt(spread.YY - mixed * mixed);
        Point2 error = Whitened(innovation.Error);
        double[] byRange = new double[state.Length], byBearing = new double[state.Length];
        for (int row = 0; row < state.Length; row++)
        {
            (byRange[row], byBearing[row]) = Whitened(Cross(row, landmark, innovation));
            state[row] += byRange[row] * error.X + byBearing[row] * error.Y;
        }

        for (int row = 0; row < state.Length; row++)
        {
            Subtract(covariance[row], byRange[row], byRange, byBearing[row], byBearing);
        }

        Point2 Whitened(Point2 pair) => new(pair.X / first, (pair.Y - mixed * pair.X / first) / second);
    }

    private static int Slot(int landmark) => 3 + 2 * landmark;

    private static void Subtract(double[] row, double firstScale, double[] first, double secondScale, double[] second)
    {
        int column = 0;
        for (; column <= row.Length - Vector<double>.Count; column += Vector<double>.Count)
        {
            Vector<double> change =
                firstScale * new Vector<double>(first, column) + secondScale * new Vector<double>(second, column);
            (new Vector<double>(row, column) - change).CopyTo(row, column);
        }

        for (; column < row.Length; column++)
        {
            row[column] -= firstScale * first[column] + secondScale * second[column];
        }
    }

    private int[] See(Sighting[] sightings, Associator associator)
    {
        var matches = new int[sightings.Length];
        for (int index = 0; index < sightings.Length; index++)
        {
            matches[index] = associator.Identify(this, sightings[index], matches.AsSpan(0, index));
            if (matches[index] == Count)
            {
                Add(sightings[index]);
            }
            else if (matches[index] != Associator.Rejected)
            {
                Correct(matches[index], sightings[index]);
            }
        }

        return matches;
    }

    /// <summary>S = H P Hᵀ + R, from the five variables that H touches.</summary>
    private Symmetric2 Spread(int landmark, in Innovation innovation)
    {
        int slot = Slot(landmark);
        Point2 x = Cross(slot, landmark, innovation) - Cross(0, landmark, innovation);
        Point2 y = Cross(slot + 1, landmark, innovation) - Cross(1, landmark, innovation);
        Point2 range = innovation.RangeByLandmark.X * x + innovation.RangeByLandmark.Y * y;
        Point2 bearing =
            innovation.BearingByLandmark.X * x + innovation.BearingByLandmark.Y * y - Cross(2, landmark, innovation);
        return new Symmetric2(range.X, range.Y, bearing.Y) + Innovation.NoiseOf(noise);
    }

    /// <summary>A row of P Hᵀ.</summary>
    private Point2 Cross(int row, int landmark, in Innovation innovation)
    {
        double[] entries = covariance[row];
        var offset = new Point2(entries[Slot(landmark)] - entries[0], entries[Slot(landmark) + 1] - entries[1]);
        return new Point2(
            innovation.RangeByLandmark.Dot(offset), innovation.BearingByLandmark.Dot(offset) - entries[2]);
    }

    private Point3 WithPose(int row) => new(covariance[row][0], covariance[row][1], covariance[row][2]);

    private void Set(int row, int column, double value) => covariance[row][column] = covariance[column][row] = value;
}
