using PoseGraph.Geometry;

namespace PoseGraph.Online;

/// <summary>
/// The columns of L⁻¹Aᵀ for some A, on the cliques where they are not zero. It lasts until the next update.
/// </summary>
/// <param name="cliques">They come children first.</param>
/// <param name="count">A has this many rows.</param>
internal sealed class Projection(Clique[] cliques, int count)
{
    private readonly double[] numbers = new double[count * cliques.Sum(clique => clique.Shape.Width)];

    public Clique[] Cliques => cliques;

    public int Count => count;

    public Span<double> Column(int index) => numbers.AsSpan(index * (numbers.Length / count), numbers.Length / count);

    /// <summary>Gives A H⁻¹ Bᵀ by rows, which is the covariance of Aδ with the other's Bδ.</summary>
    public double[] CovarianceWith(Projection other)
    {
        double[] covariance = new double[count * other.Count];
        int theirs = 0;
        int theirStart = 0;
        int start = 0;
        foreach (Clique clique in cliques)
        {
            while (theirs < other.Cliques.Length && other.Cliques[theirs].Serial < clique.Serial)
            {
                theirStart += other.Cliques[theirs++].Shape.Width;
            }
            bool isShared = theirs < other.Cliques.Length && other.Cliques[theirs] == clique;
            for (int entry = 0; isShared && entry < covariance.Length; entry++)
            {
                covariance[entry] += SmallMatrix.Dot(
                    Column(entry / other.Count).Slice(start, clique.Shape.Width),
                    other.Column(entry % other.Count)[theirStart..]);
            }
            start += clique.Shape.Width;
        }
        return covariance;
    }
}
