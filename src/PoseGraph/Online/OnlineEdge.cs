using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Online;

/// <summary>An edge of the online solver.</summary>
internal sealed class OnlineEdge(GivenEdge given, Vertex[] ends, EdgeEvaluator evaluator)
{
    public GivenEdge Given => given;

    public Vertex[] Ends => ends;

    public EdgeEvaluator Evaluator => evaluator;

    /// <summary>The upper triangle W, by rows, for which Ω = WᵀW.</summary>
    public double[] Root { get; } = RootOf(given.Information, given.Kind.ResidualSize);

    /// <summary>It comes from <see cref="FactorKind.RotationsOf"/>.</summary>
    public Point2 MeasuredRotation { get; set; }

    /// <summary>This is its place among the edges that count, or −1.</summary>
    public int Index { get; set; } = -1;

    /// <summary>It rises with each edge that is added.</summary>
    public int Serial { get; init; }

    public bool IsLoop { get; init; }

    public bool IsRemoved { get; set; }

    public Term? Term { get; set; }

    /// <summary>Whether it must be linearized before the next update.</summary>
    public bool IsOutdated { get; set; }

    /// <summary>Whether it joined two parts, or tied one to the world.</summary>
    public bool IsStructural { get; set; }

    /// <summary>This is what <see cref="LinearModel.StalenessOf"/> gave at its last inspection.</summary>
    public double Staleness { get; set; }

    /// <summary>A direction that Ω does not weigh gets a row of zeros.</summary>
    private static double[] RootOf(double[] information, int order)
    {
        double[] root = [.. information];
        for (int row = 0, diagonal = 0; row < order; diagonal += order - row++)
        {
            Span<double> own = root.AsSpan(diagonal, order - row);
            double scale = own[0] > 1e-15 * information[diagonal] ? 1 / Math.Sqrt(own[0]) : 0;
            foreach (ref double entry in own)
            {
                entry *= scale;
            }
            int next = diagonal + own.Length;
            for (int later = 1; later < own.Length; later++)
            {
                for (int column = later; column < own.Length; column++)
                {
                    root[next++] -= own[later] * own[column];
                }
            }
        }
        return root;
    }
}
