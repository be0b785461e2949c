using PoseGraph.Geometry;

namespace PoseGraph.Robotics;

/// <summary>A sum of squares in three unknowns, linearized at one point.</summary>
internal struct SumOfSquares
{
    public double Cost { get; private set; }

    /// <summary>Jᵀr.</summary>
    public Point3 Gradient { get; private set; }

    /// <summary>JᵀJ. At the minimum of residuals with unit variance, its inverse is the covariance.</summary>
    public Matrix3 Information { get; private set; }

    public void Add(double residual, Point3 derivative)
    {
        Cost += residual * residual;
        Gradient += residual * derivative;
        Information += Matrix3.Outer(derivative, derivative);
    }

    /// <summary>Adds eᵀΩe, for an error e that changes as the unknowns do.</summary>
    public void Add(Point3 error, in Matrix3 information)
    {
        Cost += error.Dot(information * error);
        Gradient += information * error;
        Information += information;
    }
}

/// <summary>Levenberg-Marquardt in three unknowns, light enough to run many times for each scan.</summary>
internal static class LevenbergMarquardt
{
    private const int MostSteps = 100;
    private const double Tolerance = 1e-12;

    /// <summary>The minimum nearest to <paramref name="start"/>, and the linearization there.</summary>
    public static (Point3 Point, SumOfSquares Squares) Minimize(Point3 start, Func<Point3, SumOfSquares> linearize)
    {
        (Point3 point, SumOfSquares squares, double damping) = (start, linearize(start), 1e-6);
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Matrix3 curvature = squares.Information;
            Point3 diagonal = new(curvature.X.X, curvature.Y.Y, curvature.Z.Z);

            // The floor keeps an unknown that nothing depends on where it is.
            Point3 added = damping * diagonal + Tolerance * curvature.Trace * new Point3(1, 1, 1);
            Point3 step = -((curvature + Covariances.Diagonal(added.X, added.Y, added.Z)).Inverse() * squares.Gradient);
            if (!(-step.Dot(squares.Gradient) > Tolerance * squares.Cost))
            {
                break;
            }

            SumOfSquares trial = linearize(point + step);
            (point, squares, damping) =
                trial.Cost < squares.Cost ? (point + step, trial, damping / 10) : (point, squares, damping * 10);
        }

        return (point, squares);
    }
}
