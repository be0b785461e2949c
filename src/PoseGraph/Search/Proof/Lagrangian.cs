using PoseGraph.Geometry;

namespace PoseGraph.Search.Proof;

/// <summary>Which multiples of the constraints to add to a form, and where the margins for its rounding go.</summary>
/// <param name="Multipliers">
/// There is one for each block column. Null takes those that make the estimate stationary.
/// </param>
/// <param name="Epsilon">Each is lowered by this multiple of I.</param>
/// <param name="Margins">It takes one for each row.</param>
/// <param name="Finish">
/// Each thread reports to it the first and the end of the block columns that it has finished.
/// </param>
internal sealed record Lagrangian(Matrix3[]? Multipliers, double Epsilon, double[] Margins, Action<int, int> Finish);
