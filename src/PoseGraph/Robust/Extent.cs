using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>The size of a graph's map and of its steps, which tell how far a false loop may miss.</summary>
/// <param name="LogVolume">A loop between two random poses misses anywhere in a space of this size.</param>
/// <param name="StepLength">Three edges in four are at most this long.</param>
internal sealed record Extent(double LogVolume, double StepLength)
{
    public static Extent Of(Graph graph)
    {
        PoseList poses = OdometryChain.Of(graph).Poses;
        var measured = new PoseList(graph.Dimension, graph.Relative.Measurements);
        Point3[] places = [.. Sample.Evenly(poses.Count).Select(poses.Position)];
        double[] lengths =
            [.. Sample.Evenly(measured.Count).Select(edge => measured.Position(edge).Length)
                .Where(length => length > 0)];
        double step = lengths is [] ? 1 : Sample.Quantile(lengths, 0.75);
        double logVariance = Enumerable.Range(0, graph.Dimension).Average(axis => Math.Log(VarianceOf(axis)));
        return new Extent(LogVolumeOf(graph.Space, Math.Exp(logVariance)), step);

        double VarianceOf(int axis)
        {
            double mean = places.Average(place => place[axis]);
            return 2 * places.Average(place => Math.Pow(place[axis] - mean, 2)) + step * step;
        }
    }

    /// <summary>
    /// Gives the log volume of any rotation, and a Gaussian shift with this variance along each axis.
    /// </summary>
    public static double LogVolumeOf(PoseSpace space, double variance) =>
        Math.Log(space.RotationVolume) + space.Dimension / 2.0 * Math.Log(Math.Tau * variance);
}
