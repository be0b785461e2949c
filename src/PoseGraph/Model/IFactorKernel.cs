using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model;

/// <summary>
/// The residual of one kind of edge, and its derivatives. A pose moves in its own frame, translation first: to
/// t + R u and R Exp(ω). A landmark moves along the world's axes.
/// </summary>
internal interface IFactorKernel<TSelf> : ITermShape
    where TSelf : IFactorKernel<TSelf>, allows ref struct
{
    static abstract TSelf Over(FactorInput input);

    void Linearize(int edge, int from, int to, ref Linearization result);

    /// <summary>Adds the second derivatives of the residual, each weighted by its part of Ωr.</summary>
    void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink);
}

/// <summary>What factors read.</summary>
/// <param name="Edges">The measurements.</param>
/// <param name="MeasuredRotations">The cosine and sine of each planar measurement's angle.</param>
/// <param name="State">Where to linearize.</param>
/// <param name="UsesMeasuredArms">
/// Takes each lever arm from the measurement instead of the estimate. The model is then exact in the positions, however
/// wrong they are, which suits a first step from headings alone.
/// </param>
internal readonly record struct FactorInput(
    EdgeSet Edges, Point2[] MeasuredRotations, State State, bool UsesMeasuredArms);
