using PoseGraph.Solving;

namespace PoseGraph;

/// <summary>How the solver chooses its steps.</summary>
public enum DescentMethod
{
    /// <summary>The solver chooses. This is the fastest, and the only one that goes on from a local minimum.</summary>
    Auto = Method.Auto,

    /// <summary>It takes the full steps of textbook Gauss-Newton.</summary>
    GaussNewton = Method.Gn,

    /// <summary>It takes the damped steps of textbook Levenberg-Marquardt.</summary>
    LevenbergMarquardt = Method.Lm,
}
