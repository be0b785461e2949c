using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search.Proof;

/// <summary>
/// Bounds a cost from below by Lagrangian duality. Adding multiples of the constraints on U to a form changes nothing
/// for true rotations. If the result is convex, its minimum over all matrices is therefore a lower bound, and one
/// factorization both shows that and finds the minimum. docs/mathematics.md has the derivation.
/// </summary>
internal sealed class Certificate
{
    private readonly DefinitenessTest test;

    /// <param name="form">It describes the problem.</param>
    /// <param name="descent">Its factor and vectors are borrowed, so it must linearize anew afterwards.</param>
    public Certificate(LiftedForm form, Descent descent)
    {
        Form = form;
        SparseCholesky factor = form.Layout == descent.Factor.Layout
            ? descent.Factor
            : new SparseCholesky(form.Layout, descent.Threads, descent.Factor);
        test = form.Layout.Size == descent.Step.Length
            ? new DefinitenessTest(factor, descent.Step, descent.OtherGradient)
            : new DefinitenessTest(factor, new double[form.Layout.Size], new double[form.Layout.Size]);
    }

    public LiftedForm Form { get; }

    /// <summary>Gives a value that the surrogate never falls below, or null if its Lagrangian is not convex.</summary>
    /// <param name="state">The form is described at this estimate.</param>
    /// <param name="surrogate">This is the function to bound.</param>
    /// <param name="slack">The multipliers are lowered to help convexity, at a price of about this much.</param>
    /// <param name="multipliers">
    /// There is one for each block column. Null takes those that make the estimate stationary.
    /// </param>
    public double? Bound(State state, Surrogate surrogate, double slack = 0, Matrix3[]? multipliers = null)
    {
        double epsilon = slack / Math.Max(1, Form.NormOfRotations);
        bool isConvex = test.Passes((matrix, margins, finish) =>
            Form.Assemble(state, surrogate, matrix, new Lagrangian(multipliers, epsilon, margins, finish)));
        if (!isConvex)
        {
            return null;
        }
        double decrease = 0;
        foreach (double[] gradient in Form.Gradients)
        {
            decrease += test.BoundInverseForm(gradient);
        }

        // The root covers the cross term with the errors of the gradient.
        double bound = Form.Value - decrease - Form.Allowance - 2 * Math.Sqrt(decrease * Form.Allowance);
        return double.IsFinite(bound) ? bound : null;
    }
}
