using PoseGraph.Geometry;
using PoseGraph.Linear;

namespace PoseGraph.Robotics.Wheels;

/// <summary>How much a measurement changes with one variable of a <see cref="MotionFilter"/>.</summary>
internal readonly record struct Slope(int Variable, double Value);

/// <summary>
/// An extended Kalman filter over (x, y, θ, v, ω) that predicts at constant velocity. In each cycle call
/// <see cref="Predict"/>, then correct with whatever was measured. No step allocates. Unknown constants, such as the
/// places of walls, can join the state.
/// </summary>
internal sealed class MotionFilter
{
    public const int X = 0, Y = 1, Theta = 2;
    private const int Speed = 3, TurnRate = 4;

    private readonly MotionNoise noise;
    private double[] state;
    private double[][] covariance;

    /// <summary>The covariance of each variable with the latest measurement.</summary>
    private double[] cross;

    /// <summary>Starts at a pose, exactly known unless a covariance is given, with an unknown velocity.</summary>
    public MotionFilter(Pose2 start, MotionNoise noise, Matrix3 startCovariance = default)
    {
        this.noise = noise;
        state = [start.X, start.Y, start.Theta, 0, 0];
        covariance = Array.ConvertAll(state, _ => new double[state.Length]);
        cross = new double[state.Length];
        for (int row = 0; row < 3; row++)
        {
            (covariance[row][X], covariance[row][Y], covariance[row][Theta]) = startCovariance[row];
        }

        covariance[Speed][Speed] = 100;
        covariance[TurnRate][TurnRate] = 100;
    }

    public Pose2 Pose => new(state[X], state[Y], Angle.Wrap(state[Theta]));

    public Twist Twist => new(state[Speed], state[TurnRate]);

    /// <summary>The covariance over world x, y and θ.</summary>
    public Matrix3 PoseCovariance => new(PoseRow(X), PoseRow(Y), PoseRow(Theta));

    public double this[int variable] => state[variable];

    /// <summary>An entry of the covariance of (x, y, θ, v, ω) and the constants.</summary>
    public double Covariance(int row, int column) => covariance[row][column];

    /// <summary>
    /// Moves time on. The velocity changes at the start of the step and then holds, so that a velocity measured over
    /// the step also corrects the distance covered in it.
    /// </summary>
    public void Predict(double seconds)
    {
        Loosen(seconds);
        Coast(seconds);
    }

    /// <summary>The first half of <see cref="Predict"/>: lets the velocity change as it may in so long.</summary>
    public void Loosen(double seconds)
    {
        covariance[Speed][Speed] += noise.Acceleration * noise.Acceleration * seconds;
        covariance[TurnRate][TurnRate] += noise.TurnAcceleration * noise.TurnAcceleration * seconds;
    }

    /// <summary>The second half of <see cref="Predict"/>: moves on at constant velocity.</summary>
    public void Coast(double seconds)
    {
        Point2 perSpeed = Point2.FromPolar(seconds, state[Theta] + state[TurnRate] * seconds / 2);
        Point2 move = state[Speed] * perSpeed;
        state[X] += move.X;
        state[Y] += move.Y;
        state[Theta] += state[TurnRate] * seconds;

        // The Jacobian is a product of shears: half the turn, the move, and the other half.
        Shear(Theta, TurnRate, seconds / 2);
        Shear(X, Theta, -move.Y);
        Shear(Y, Theta, move.X);
        Shear(X, Speed, perSpeed.X);
        Shear(Y, Speed, perSpeed.Y);
        Shear(Theta, TurnRate, seconds / 2);
    }

    /// <summary>Corrects by the velocity that the wheels measured.</summary>
    public void CorrectTwist(Twist measured) => CorrectTwist(measured, new Twist(noise.Speed, noise.TurnRate));

    /// <summary>The same for a measurement with its own standard deviations.</summary>
    public void CorrectTwist(Twist measured, Twist sigma)
    {
        Correct([new(Speed, 1)], measured.Speed - state[Speed], sigma.Speed);
        CorrectTurnRate(measured.TurnRate, sigma.TurnRate);
    }

    /// <summary>Corrects by a turn rate alone, such as a gyroscope's.</summary>
    public void CorrectTurnRate(double measured, double sigma) =>
        Correct([new(TurnRate, 1)], measured - state[TurnRate], sigma);

    /// <summary>Corrects by any one measurement of the pose, such as the distance to a known wall.</summary>
    /// <param name="gradient">The gradient of the expected value, by x, y and θ.</param>
    /// <param name="innovation">The measured value less the one expected at <see cref="Pose"/>.</param>
    /// <param name="sigma">The measurement's standard deviation.</param>
    public void CorrectAlong(Point3 gradient, double innovation, double sigma) =>
        Correct([new(X, gradient.X), new(Y, gradient.Y), new(Theta, gradient.Z)], innovation, sigma);

    /// <summary>The same for a measurement of any variables.</summary>
    public void Correct(ReadOnlySpan<Slope> gradient, double innovation, double sigma)
    {
        // An exact measurement of something exactly known has nothing to add.
        double deviation = Math.Sqrt(VarianceOf(gradient) + sigma * sigma);
        if (!(deviation > 0))
        {
            return;
        }

        Array.Clear(cross);
        foreach ((int variable, double slope) in gradient)
        {
            Vectors.AddScaled(cross, slope / deviation, covariance[variable], cross);
        }

        Vectors.AddScaled(state, innovation / deviation, cross, state);
        for (int row = 0; row < state.Length; row++)
        {
            Vectors.AddScaled(covariance[row], -cross[row], cross, covariance[row]);
        }
    }

    /// <summary>The variance of a measurement's expected value.</summary>
    public double VarianceOf(ReadOnlySpan<Slope> gradient)
    {
        double variance = 0;
        foreach (Slope one in gradient)
        {
            foreach (Slope other in gradient)
            {
                variance += one.Value * covariance[one.Variable][other.Variable] * other.Value;
            }
        }

        return variance;
    }

    /// <summary>Adds a constant that is 0 until it is <see cref="Reset"/>, and returns its index.</summary>
    public int AddConstant()
    {
        state = [.. state, 0];
        covariance = [.. covariance.Select(row => (double[])[.. row, 0]), new double[state.Length]];
        cross = new double[state.Length];
        return state.Length - 1;
    }

    /// <summary>Forgets all about a constant, except that it is 0 with this standard deviation.</summary>
    public void Reset(int constant, double sigma)
    {
        state[constant] = 0;
        for (int other = 0; other < state.Length; other++)
        {
            covariance[constant][other] = 0;
            covariance[other][constant] = 0;
        }

        covariance[constant][constant] = sigma * sigma;
    }

    /// <summary>The sum of some variables, each times its slope. The heading in it is not wrapped.</summary>
    public double ValueOf(ReadOnlySpan<Slope> gradient)
    {
        double sum = 0;
        foreach ((int variable, double slope) in gradient)
        {
            sum += slope * state[variable];
        }

        return sum;
    }

    private Point3 PoseRow(int row) => new(covariance[row][X], covariance[row][Y], covariance[row][Theta]);

    /// <summary>The covariance after adding a multiple of one variable to another.</summary>
    private void Shear(int target, int source, double factor)
    {
        Vectors.AddScaled(covariance[target], factor, covariance[source], covariance[target]);
        for (int row = 0; row < state.Length; row++)
        {
            covariance[row][target] += factor * covariance[row][source];
        }
    }
}
