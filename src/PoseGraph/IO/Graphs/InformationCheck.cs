using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Makes sure that each Ω of a file is positive semidefinite, by a repair or else by a refusal.</summary>
internal sealed class InformationCheck(string name, Diagnostics diagnostics)
{
    /// <param name="edges">Their matrices are repaired in place.</param>
    /// <param name="toro">These edges were read in TORO's order. They rise.</param>
    /// <param name="copyableLines">The line of each repaired edge is forgotten.</param>
    public void Run(EdgeSet edges, int[] toro, Range[]? copyableLines)
    {
        int order = edges.ResidualSize;
        int size = edges.InformationSize;
        int repairs = 0;
        int firstRepairedLine = 0;
        ReadOnlySpan<double> previous = [];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            Span<double> matrix = edges.Information.AsSpan(edge * size, size);
            Definiteness kind = MemoryMarshal.AsBytes(matrix).SequenceEqual(MemoryMarshal.AsBytes(previous))
                ? Definiteness.Definite
                : InformationMatrix.Classify(order, matrix);
            previous = matrix;
            if (kind == Definiteness.Indefinite)
            {
                RefuseUnlessRepairable(edges, edge, Array.BinarySearch(toro, edge) >= 0);
                firstRepairedLine = repairs == 0 ? edges.Lines[edge] : firstRepairedLine;
                repairs++;
            }

            if (kind >= Definiteness.Rounded)
            {
                InformationMatrix.DropNegativeEigenvalues(order, matrix);
                copyableLines?[edge] = default;
            }
        }

        if (repairs > 0)
        {
            diagnostics.Warn(
                "indefinite_information",
                name,
                firstRepairedLine,
                "the information matrix is indefinite, as it couples translation and rotation too strongly",
                "its negative eigenvalues are set to 0; check the program that wrote it",
                repairs);
        }
    }

    private void RefuseUnlessRepairable(EdgeSet edges, int edge, bool isToro)
    {
        const string Problem = "the information matrix is indefinite, so the cost has no minimum";
        ReadOnlySpan<double> matrix = edges.InformationOf(edge);
        if (ToroOrder.Suits(edges.Kind) && ToroOrder.InOtherOrder(matrix, isToro) != Definiteness.Indefinite)
        {
            throw new InputException(
                name,
                edges.Lines[edge],
                $"{Problem}, but it would be valid in {(isToro ? "g2o's" : "TORO's")} order",
                new Remedy(
                    "correct it, or state that order if the whole file is so",
                    "InformationOrder",
                    isToro ? "g2o" : "toro"));
        }

        if (!edges.Kind.Welds || !InformationMatrix.HasDefiniteBlocks(edges.ResidualSize, matrix))
        {
            string layout = isToro ? "as xx xy yy tt xt yt, with t the heading" : "as its upper triangle by rows";
            throw new InputException(name, edges.Lines[edge], Problem, $"write the inverse of the covariance {layout}");
        }
    }
}
