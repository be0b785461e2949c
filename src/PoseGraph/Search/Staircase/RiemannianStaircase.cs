using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search.Proof;
using PoseGraph.Solving;
using PoseGraph.Solving.Strategies;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// Minimises a chordal cost over poses in spaces of more and more dimensions (Rosen et al., 2019). A loop that is wound
/// the wrong way can unwind there. Once a minimum passes the certificate, it solves the convex relaxation, and no
/// higher stair can do better.
/// </summary>
internal sealed class RiemannianStaircase
{
    /// <summary>
    /// Rounding needs no great accuracy, so a descent on a stair ends at this tolerance or after these steps.
    /// </summary>
    private const double Tolerance = 1e-3;

    private const int MostSteps = 30;

    /// <summary>
    /// The new sides begin as noise this large, and go on as eigenvectors this large, beside rotations of 1.
    /// </summary>
    private const double Noise = 0.1, Amplitude = 0.5;

    private readonly Certificate certificate;
    private readonly Surrogate surrogate;
    private readonly State origin;
    private readonly LiftedCost cost;
    private readonly Descent descent;
    private readonly Random random = new(1);
    private LiftedPoint point;

    /// <param name="certificate">Its form has blocks of four.</param>
    /// <param name="state">The lowest stair begins here.</param>
    /// <param name="surrogate">It is one of the chordal ones.</param>
    /// <param name="descent">It gives the threads, and is told of progress.</param>
    public RiemannianStaircase(Certificate certificate, State state, Surrogate surrogate, Descent descent)
    {
        this.certificate = certificate;
        this.surrogate = surrogate;
        this.descent = descent;
        origin = state.Copy();
        cost = new LiftedCost(certificate.Form, origin, surrogate, descent.Threads);
        point = new LiftedPoint(Form, new LiftedShape(Form, Form.Gradients.Length));
    }

    /// <summary>The least chordal cost on the present stair, as far as it was found.</summary>
    public double Cost { get; private set; } = double.NaN;

    private LiftedForm Form => certificate.Form;

    /// <summary>Gives the numbers in a pose's step on the stair with this many further sides.</summary>
    public static int BlockSizeOf(LiftedForm form, int further)
    {
        var shape = new LiftedShape(form, form.Gradients.Length + further);
        return shape.Height + shape.RotationSize;
    }

    /// <summary>Goes up to the stair with this many sides more than the map needs, and descends on it.</summary>
    public void Climb(int further, double tolerance = Tolerance, int steps = MostSteps)
    {
        int known = point.Shape.Sides;
        var start = new LiftedPoint(Form, new LiftedShape(Form, Form.Gradients.Length + further));
        point.CopyTo(start);
        Scatter(start, known);
        var objective = new LiftedObjective(cost, start, descent.Threads, () => descent.ReportStage("staircase"));
        var newton = new Newton(objective, new WorkModel(Step: 1, Factorization: 3));
        if (cost.IsFinite && start.Shape.Sides > known)
        {
            // Near the old stair, a step acts on the new sides as inverse iteration does. It leaves mostly the
            // eigenvectors along which the cost falls, and those are then made large.
            Minimizer.Minimize(newton, tolerance: 0, steps: 2);
            Amplify(objective.Current, known);
        }
        if (cost.IsFinite)
        {
            Minimizer.Minimize(newton, tolerance, steps);
            Cost = objective.Cost;
        }

        point = objective.Current;
    }

    /// <summary>
    /// Gives a bound on the chordal cost from this stair's multipliers, at a price of this share of its cost.
    /// </summary>
    public double? Bound(double share)
    {
        var multipliers = new Matrix3[Form.IsPose.Length];
        Array.ForEach(Form.PoseColumns, block => multipliers[block] = point.MultiplierOf(block));
        return double.IsFinite(Cost) ? certificate.Bound(origin, surrogate, share * Cost, multipliers) : null;
    }

    /// <summary>
    /// Sets the rotations of a state to a rounding: a random one, or with no seed that which the middle pose sees.
    /// Threads may call it at once.
    /// </summary>
    public void Round(int? seed, State state) => point.Round(seed is { } own ? new Random(own) : null, origin, state);

    /// <summary>Fills the rotations of the new sides with noise, which is the same on every run.</summary>
    private void Scatter(LiftedPoint start, int known)
    {
        foreach (double[] side in start.Departures.AsSpan(known))
        {
            foreach (int block in Form.PoseColumns)
            {
                for (int row = Form.PositionRows; row < Form.BlockSize; row++)
                {
                    side[block * Form.BlockSize + row] = Noise * (2 * random.NextDouble() - 1);
                }
            }
        }
        start.Normalize();
    }

    private void Amplify(LiftedPoint lifted, int known)
    {
        foreach (double[] side in lifted.Departures.AsSpan(known))
        {
            double sum = 0;
            foreach (int block in Form.PoseColumns)
            {
                ReadOnlySpan<double> rotation =
                    side.AsSpan((block * Form.BlockSize + Form.PositionRows)..((block + 1) * Form.BlockSize));
                sum += SmallMatrix.Dot(rotation, rotation);
            }
            Vectors.Scale(side, sum > 0 ? Math.Max(1, Amplitude * Math.Sqrt(Form.PoseColumns.Length / sum)) : 1, side);
        }
        lifted.Normalize();
    }
}
