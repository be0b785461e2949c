using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>
/// An extended Kalman filter over (x, y, θ, v, ω) that predicts at constant velocity. In each cycle call
/// <see cref="Predict"/>, then correct with whatever was measured. No step allocates.
/// </summary>
internal sealed class MotionFilter
{
    private const int Size = 5;
    private const int X = 0, Y = 1, Theta = 2, Speed = 3, TurnRate = 4;

    private readonly MotionNoise noise;
    private readonly double[] state;
    private readonly double[,] covariance = new double[Size, Size];

    /// <summary>Starts at a pose, exactly known unless a covariance is given, with an unknown velocity.</summary>
    public MotionFilter(Pose2 start, MotionNoise noise, Matrix3 startCovariance = default)
    {
        this.noise = noise;
        state = [start.X, start.Y, start.Theta, 0, 0];
        for (int row = 0; row < 3; row++)
        {
            (covariance[row, X], covariance[row, Y], covariance[row, Theta]) = startCovariance[row];
        }

        covariance[Speed, Speed] = 100;
        covariance[TurnRate, TurnRate] = 100;
    }

    public Pose2 Pose => new(state[X], state[Y], Angle.Wrap(state[Theta]));

    public Twist Twist => new(state[Speed], state[TurnRate]);

    /// <summary>The covariance over world x, y and θ.</summary>
    public Matrix3 PoseCovariance => new(PoseRow(X), PoseRow(Y), PoseRow(Theta));

    /// <summary>An entry of the covariance of (x, y, θ, v, ω).</summary>
    public double Covariance(int row, int column) => covariance[row, column];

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
        covariance[Speed, Speed] += noise.Acceleration * noise.Acceleration * seconds;
        covariance[TurnRate, TurnRate] += noise.TurnAcceleration * noise.TurnAcceleration * seconds;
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
        Correct([0, 0, 0, 1, 0], measured.Speed - state[Speed], sigma.Speed);
        CorrectTurnRate(measured.TurnRate, sigma.TurnRate);
    }

    /// <summary>Corrects by a turn rate alone, such as a gyroscope's.</summary>
    public void CorrectTurnRate(double measured, double sigma) =>
        Correct([0, 0, 0, 0, 1], measured - state[TurnRate], sigma);

    /// <summary>Corrects by any one measurement of the pose, such as the distance to a known wall.</summary>
    /// <param name="gradient">The gradient of the expected value, by x, y and θ.</param>
    /// <param name="innovation">The measured value less the one expected at <see cref="Pose"/>.</param>
    /// <param name="sigma">The measurement's standard deviation.</param>
    public void CorrectAlong(Point3 gradient, double innovation, double sigma) =>
        Correct([gradient.X, gradient.Y, gradient.Z, 0, 0], innovation, sigma);

    private Point3 PoseRow(int row) => new(covariance[row, X], covariance[row, Y], covariance[row, Theta]);

    /// <summary>The covariance after adding a multiple of one variable to another.</summary>
    private void Shear(int target, int source, double factor)
    {
        for (int column = 0; column < Size; column++)
        {
            covariance[target, column] += factor * covariance[source, column];
        }

        for (int row = 0; row < Size; row++)
        {
            covariance[row, target] += factor * covariance[row, source];
        }
    }

    private void Correct(ReadOnlySpan<double> gradient, double innovation, double sigma)
    {
        Span<double> cross = stackalloc double[Size];
        double variance = sigma * sigma;
        for (int row = 0; row < Size; row++)
        {
            for (int column = 0; column < Size; column++)
            {
                cross[row] += covariance[row, column] * gradient[column];
            }

            variance += gradient[row] * cross[row];
        }

        // An exact measurement of something exactly known has nothing to add.
        for (int row = 0; row < Size && variance > 0; row++)
        {
            state[row] += cross[row] * innovation / variance;
            for (int column = 0; column < Size; column++)
            {
                covariance[row, column] -= cross[row] * cross[column] / variance;
            }
        }
    }
}
