using PoseGraph.Geometry;
using PoseGraph.Solving;
using PoseGraph.Solving.Strategies;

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

/// <summary>A dense objective in three unknowns, light enough to minimise many times for each scan.</summary>
internal sealed class SmallFit : Objective
{
    private const int MostSteps = 100;
    private const double Precision = 1e-12;

    private readonly Func<Point3, SumOfSquares> linearize;
    private (Point3 Point, SumOfSquares Squares) current, trial, saved;
    private Matrix3 inverse;

    private SmallFit(Point3 start, Func<Point3, SumOfSquares> linearize)
        : base(size: 3)
    {
        this.linearize = linearize;
        current = (start, linearize(start));
    }

    public override double Resolution => 1e-15 * current.Point.Length;

    /// <summary>Gives the minimum nearest to <paramref name="start"/>, and the linearization there.</summary>
    public static (Point3 Point, SumOfSquares Squares) Minimize(Point3 start, Func<Point3, SumOfSquares> linearize)
    {
        var fit = new SmallFit(start, linearize);
        Minimizer.Minimize(new LevenbergMarquardt(fit), Precision, MostSteps);
        return fit.current;
    }

    /// <summary>Every evaluation linearizes too, so nothing is left to do.</summary>
    public override void Linearize(double curvature = 0)
    {
    }

    public override void CopyDiagonalTo(Span<double> diagonal) => Diagonal().CopyTo(diagonal);

    public override bool Factorize(double relative = 0, double absolute = 0)
    {
        // The floor keeps an unknown that nothing depends on where it is.
        Matrix3 information = current.Squares.Information;
        Point3 added = relative * Diagonal() + (absolute + Precision * information.Trace) * new Point3(1, 1, 1);
        Matrix3 damped = information + Covariances.Diagonal(added.X, added.Y, added.Z);
        inverse = damped.Inverse();
        return damped.Determinant > 0;
    }

    public override void Solve(Span<double> vector) => (inverse * Point3.Of(vector)).CopyTo(vector);

    public override void Save() => saved = current;

    protected override double Evaluate()
    {
        current.Squares.Gradient.CopyTo(Gradient);
        return current.Squares.Cost;
    }

    protected override double EvaluateTrial(double scale)
    {
        Point3 point = current.Point + scale * Point3.Of(Step);
        trial = (point, linearize(point));
        trial.Squares.Gradient.CopyTo(OtherGradient);
        return trial.Squares.Cost;
    }

    protected override void MoveToTrial() => current = trial;

    protected override void MoveToSaved() => current = saved;

    private Point3 Diagonal()
    {
        (Point3 x, Point3 y, Point3 z) = current.Squares.Information;
        return new Point3(x.X, y.Y, z.Z);
    }
}
