using System.Numerics;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// The invariant EKF for SLAM (Barrau and Bonnabel, 2015): one Gaussian over the pose and every landmark. Unlike the
/// textbook filter, it never learns from sightings how the whole map is turned, so its ellipses stay honest. A move
/// takes time linear in the landmarks, and a sighting quadratic.
/// </summary>
internal sealed class EkfSlam(Pose2 start, SlamNoise noise)
{
    private const int Heading = 2;

    private double[] state = [start.X, start.Y, start.Theta];
    private double[][] covariance = [new double[3], new double[3], new double[3]];

    /// <summary>Four vectors as long as the state, which each correction overwrites. Copies share them.</summary>
    private double[][] scratch = [];

    /// <summary>The number of landmarks. They are indexed in the order of their discovery.</summary>
    public int Count => (state.Length - 3) / 2;

    public Pose2 Pose => new(state[0], state[1], Angle.Wrap(state[Heading]));

    public Matrix3 PoseCovariance => new(WithPose(0), WithPose(1), WithPose(Heading));

    /// <summary>
    /// The innovations of a run over sightings with identities, which is all that a likelihood needs.
    /// </summary>
    public static List<Residual> Residuals(Step[] steps, SlamNoise noise)
    {
        var filter = new EkfSlam(Pose2.Identity, noise);
        var index = new LandmarkIndex();
        var residuals = new List<Residual>();
        foreach (Step step in steps)
        {
            filter.Predict(step.Motion);
            foreach (Sighting sighting in step.Sightings)
            {
                int landmark = index.Of(sighting);
                if (landmark == filter.Count)
                {
                    filter.Add(sighting);
                }
                else
                {
                    residuals.Add(filter.Correct(landmark, sighting));
                }
            }
        }

        return residuals;
    }

    public Point2 PositionOf(int landmark) => new(state[Slot(landmark)], state[Slot(landmark) + 1]);

    public Symmetric2 CovarianceOf(int landmark)
    {
        int slot = Slot(landmark);
        return new Symmetric2(covariance[slot][slot], covariance[slot][slot + 1], covariance[slot + 1][slot + 1]);
    }

    /// <summary>How a sighting differs from what a landmark should look like now.</summary>
    public Residual ResidualOf(int landmark, in Sighting sighting) =>
        ResidualOf(landmark, new Innovation(Pose, PositionOf(landmark), sighting));

    public EkfSlam Copy() => new(Pose, noise)
    {
        state = [.. state],
        covariance = Array.ConvertAll(covariance, row => (double[])[.. row]),
        scratch = scratch,
    };

    public void Predict(in Motion motion)
    {
        Point2 move = motion.Move.Position.Rotated(state[Heading]);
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
            Set(0, column, covariance[0][column] - move.Y * covariance[Heading][column]);
            Set(1, column, covariance[1][column] + move.X * covariance[Heading][column]);
        }

        state[0] += move.X;
        state[1] += move.Y;
        state[Heading] += motion.Move.Theta;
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
        scratch = [new double[slot + 2], new double[slot + 2], new double[slot + 2], new double[slot + 2]];
        for (int column = 0; column < slot + 2; column++)
        {
            Set(slot, column, covariance[0][column] + lever.X * covariance[Heading][column]);
            Set(slot + 1, column, covariance[1][column] + lever.Y * covariance[Heading][column]);
        }

        Set(slot, slot, covariance[slot][slot] + own.XX);
        Set(slot, slot + 1, covariance[slot][slot + 1] + own.XY);
        Set(slot + 1, slot + 1, covariance[slot + 1][slot + 1] + own.YY);
    }

    /// <summary>Takes in a sighting of a known landmark, and returns how it differed from the prediction.</summary>
    public Residual Correct(int landmark, in Sighting sighting)
    {
        var innovation = new Innovation(Pose, PositionOf(landmark), sighting);
        Residual residual = ResidualOf(landmark, innovation);
        Symmetric2 spread = 1 / Misfit.Weight(residual.Distance) * residual.Covariance;

        // With S = L Lᵀ and W = P Hᵀ L⁻ᵀ, the update is P − W Wᵀ, which stays symmetric to the last bit.
        double first = Math.Sqrt(spread.XX);
        double mixed = spread.XY / first;
        double second = Math.Sqrt(spread.YY - mixed * mixed);
        double[] byRange = scratch[0];
        double[] byBearing = scratch[1];
        for (int row = 0; row < state.Length; row++)
        {
            (byRange[row], byBearing[row]) = Whitened(Cross(row, landmark, innovation));
        }

        Update(byRange, byBearing, Whitened(innovation.Error));
        return residual;

        Point2 Whitened(Point2 pair) => new(pair.X / first, (pair.Y - mixed * pair.X / first) / second);
    }

    private static int Slot(int landmark) => 3 + 2 * landmark;

    /// <summary>
    /// Moves the state by W e along the group's exponential. An error of the heading is a turn of everything about
    /// where it now stands, so the covariance is then sheared: A P Aᵀ, with A = I + u eθᵀ and u the moves turned left.
    /// </summary>
    private void Update(double[] byRange, double[] byBearing, Point2 error)
    {
        double[] shear = scratch[2];
        double[] withHeading = scratch[3];
        double turn = Change(Heading);
        Point2 chord = Pose2.Chord(turn);
        state[Heading] += turn;
        for (int point = -1; point < Count; point++)
        {
            int slot = point < 0 ? 0 : Slot(point);
            Point2 move = new Point2(Change(slot), Change(slot + 1)).RotatedBy(chord);
            state[slot] += move.X;
            state[slot + 1] += move.Y;
            (shear[slot], shear[slot + 1]) = move.Perpendicular;
        }

        double headingVariance = Updated(Heading);
        for (int row = 0; row < state.Length; row++)
        {
            withHeading[row] = Updated(row) + headingVariance / 2 * shear[row];
        }

        for (int row = 0; row < state.Length; row++)
        {
            UpdateRow(row, byRange, byBearing, shear, withHeading);
        }

        double Change(int row) => byRange[row] * error.X + byBearing[row] * error.Y;

        double Updated(int row) =>
            covariance[Heading][row] - byRange[Heading] * byRange[row] - byBearing[Heading] * byBearing[row];
    }

    /// <summary>Adds a row of u vᵀ + v uᵀ − a aᵀ − b bᵀ to the covariance.</summary>
    private void UpdateRow(int row, double[] a, double[] b, double[] u, double[] v)
    {
        double[] entries = covariance[row];
        Vector<double> aOfRow = new(a[row]);
        Vector<double> bOfRow = new(b[row]);
        Vector<double> uOfRow = new(u[row]);
        Vector<double> vOfRow = new(v[row]);
        int column = 0;
        for (; column <= entries.Length - Vector<double>.Count; column += Vector<double>.Count)
        {
            Vector<double> gained = uOfRow * new Vector<double>(v, column) + vOfRow * new Vector<double>(u, column);
            Vector<double> lost = aOfRow * new Vector<double>(a, column) + bOfRow * new Vector<double>(b, column);
            (new Vector<double>(entries, column) + (gained - lost)).CopyTo(entries, column);
        }

        for (; column < entries.Length; column++)
        {
            entries[column] += u[row] * v[column] + v[row] * u[column] - (a[row] * a[column] + b[row] * b[column]);
        }
    }

    private Residual ResidualOf(int landmark, in Innovation innovation)
    {
        // S = H P Hᵀ + R needs only the rows of P Hᵀ for the pose and this landmark.
        int slot = Slot(landmark);
        Point2 x = Cross(slot, landmark, innovation) - Cross(0, landmark, innovation);
        Point2 y = Cross(slot + 1, landmark, innovation) - Cross(1, landmark, innovation);
        Point2 withRange = innovation.RangeByLandmark.X * x + innovation.RangeByLandmark.Y * y;
        Point2 withBearing = innovation.BearingByLandmark.X * x + innovation.BearingByLandmark.Y * y
            - Cross(Heading, landmark, innovation);
        var expected = new Symmetric2(withRange.X, withRange.Y, withBearing.Y);
        return new Residual(landmark, innovation.Error, expected + Innovation.NoiseOf(noise));
    }

    /// <summary>A row of P Hᵀ, from the five variables that H touches.</summary>
    private Point2 Cross(int row, int landmark, in Innovation innovation)
    {
        double[] entries = covariance[row];
        var offset = new Point2(entries[Slot(landmark)] - entries[0], entries[Slot(landmark) + 1] - entries[1]);
        return new Point2(
            innovation.RangeByLandmark.Dot(offset), innovation.BearingByLandmark.Dot(offset) - entries[Heading]);
    }

    private Point3 WithPose(int row) => new(covariance[row][0], covariance[row][1], covariance[row][Heading]);

    private void Set(int row, int column, double value)
    {
        covariance[row][column] = value;
        covariance[column][row] = value;
    }
}
