using PoseGraph.Analysis;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The cost that the graphs of a report were solved for, and the reasons behind it.</summary>
internal sealed class ModelSection(HtmlPage page, (string Name, Study Study)[] graphs)
{
    /// <summary>Such as <c>a, b and c</c>. Null for nothing.</summary>
    public static string? List(IEnumerable<string> items) => items.ToArray() switch
    {
        [] => null,
        [var only] => only,
        [.. var others, var last] => $"{string.Join(", ", others)} and {last}",
    };

    public void Write()
    {
        WriteCost();
        WriteResiduals();
        page.Subsection("Why least squares");
        page.Paragraph(
            "If the errors of the measurements are independent and Gaussian, each with covariance Ω⁻¹, then f is twice",
            "the negative logarithm of their likelihood, up to a constant. Its minimum is the most likely map.",
            "The price is that one false measurement pulls with a force that grows with its error,",
            "which is why each chapter lists the worst edges.");
        WriteWrapping();
        WriteMethod();
        page.Subsection("Why Ω and γ matter");
        page.Paragraph(
            "Ω says how much each part of a measurement is trusted, and so sets the rate of exchange between metres",
            "and radians. With Ω = I an error of one radian costs what one metre does, which few sensors deserve;",
            "rotations that weigh too little are bent to please the translations.",
            "γ multiplies the weight of every loop closure: at 0 they are ignored, and as it grows the odometry gives",
            "way to them. Costs under different weights cannot be compared, so the chapters compare residuals in",
            "metres and radians, and estimate the noise from the residuals.");
    }

    private void WriteCost()
    {
        page.Subsection("The cost");
        page.Paragraph(
            "The unknowns x are the poses of a robot. An edge from pose i to pose j measures j as seen from i:",
            "odometry between consecutive poses, and a loop closure where a place is recognized.",
            "Its residual r is what the poses predict less what was measured. The solution minimizes");
        page.Equation(Formula.Cost(graphs.Any(graph => graph.Study.Graph.OtherEdges.Length > 0)));
        if (Names(study => study.Graph.Relative.Losses is not null) is { } switched)
        {
            page.Paragraph(
                $"In {switched}, an edge with a switch of weight w costs wc / (w + c) in place of c = rᵀΩr.");
        }

        if (Names(study => study.Solution.Robust is not null) is { } robust)
        {
            page.Paragraph(
                $"In {robust}, loop closures were distrusted: one that disagrees with the rest is left out of the sum,",
                "or counts for less, as its weight among the worst edges shows.");
        }
    }

    private void WriteResiduals()
    {
        const string Planar = "a pose has a position t and a heading θ with rotation matrix R, "
            + "and an edge measures a shift d and a turn α.";
        if (Names(study => study.Graph is { Dimension: 2, Frame: ResidualFrame.World }) is { } world)
        {
            page.Paragraph($"In {world}, {Planar} The residual is taken along the axes of the map:");
            page.Equation(Formula.WorldResidual);
        }

        if (Names(study => study.Graph is { Dimension: 2, Frame: ResidualFrame.Local }) is { } local)
        {
            page.Paragraph($"In {local}, {Planar} The residual is taken in the frame of the measurement:");
            page.Equation(Formula.LocalResidual);
        }

        if (Names(study => study.Graph.Dimension == 3) is { } spatial)
        {
            page.Paragraph(
                $"In {spatial}, a pose X and a measurement Z are rigid motions in space. The residual is the",
                "translation of their mismatch D, and the vector part of its unit quaternion, which is about half the",
                "angle:");
            page.Equation(Formula.SpatialResidual);
        }

        if (Names(study => study.Graph.OtherEdges.Length > 0) is { } others)
        {
            page.Paragraph(
                $"In {others}, the last sum compares where a landmark lies as seen from a pose, or where a pose lies",
                "in the world, with what was measured. Those edges keep the Ω that the file gives them.");
        }
    }

    private void WriteWrapping()
    {
        page.Subsection("Why the angle residual is wrapped");
        page.Paragraph(
        [
            "Angles that differ by a whole turn are the same direction, so a residual must take the short way round.",
            .. Names(study => study.Graph.Dimension == 2) is null
                ? (string[])[]
                : ["In the plane, wrap brings it into ]−π, π]."],
            .. graphs.Where(graph => graph.Study.Graph.Dimension == 2).Select(graph => Unwrap(graph.Name, graph.Study)),
            .. Names(study => study.Graph.Dimension == 3) is null
                ? (string[])[]
                : ["In space, q and −q are the same rotation, and the one with w ≥ 0 is used."],
        ]);

        static string Unwrap(string name, Study study) =>
            Unwrapped.Of(study.Solve.Problem, study.Solution) is { Edges: > 0 } unwrapped
                ? $"Without it, {Numerals.Count(unwrapped.Edges, "edge")} of {name} would be off by a whole turn, and "
                    + $"the solution would cost {Numerals.Short(unwrapped.Cost, 4)} instead of "
                    + $"{Numerals.Short(study.Solution.Cost, 4)}."
                : $"At the solution of {name}, no edge happens to need it.";
    }

    private void WriteMethod()
    {
        page.Subsection("Why this method");
        page.Paragraph(
            "Rotations make the residuals nonlinear, so the minimum is approached in steps.",
            "With J the Jacobian of all residuals, a Gauss-Newton step δ solves");
        page.Equation(Formula.NormalEquations);
        page.Paragraph(
            "Each edge touches at most two vertices, so the matrix is sparse and a Cholesky factorization is cheap.",
            "Gradient descent needs no factorization, but its steps grow in number with the condition number.",
            "Levenberg-Marquardt damps the Gauss-Newton step until the cost falls.",
            "All three stop in a local minimum, so the start matters most. The method auto starts from",
            "the chordal estimate, which finds all rotations by one linear solve, adds second derivatives where they",
            "help, and tries more starts when the first descent is slow. Each chapter runs all four.");
    }

    /// <summary>The graphs that qualify, or null if none does.</summary>
    private string? Names(Func<Study, bool> qualifies) =>
        List(graphs.Where(graph => qualifies(graph.Study)).Select(graph => graph.Name));
}
