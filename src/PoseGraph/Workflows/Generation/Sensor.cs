using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Generation;

/// <summary>Measures one pose from another, so that the edge's residual at the truth is exactly Gaussian.</summary>
/// <param name="sigma">Of each component of the residual.</param>
/// <param name="frame">Of the 2D residual.</param>
/// <param name="random">Of this sensor alone.</param>
internal sealed class Sensor(double[] sigma, ResidualFrame frame, Random random)
{
    public double[] Information { get; } =
        UpperTriangle.FromDiagonal(Array.ConvertAll(sigma, deviation => 1 / deviation * (1 / deviation)));

    /// <summary>The local residual is that of Z⁻¹Xᵢ⁻¹Xⱼ, so Z = Xᵢ⁻¹XⱼN⁻¹ makes it that of the noise N.</summary>
    public Pose2 Measure(Pose2 from, Pose2 to)
    {
        var noise = new Pose2(Draw(0), Draw(1), Draw(2));
        return frame == ResidualFrame.Local
            ? from.Between(to) * noise.Inverse()
            : from.Between(new Pose2(to.Position - noise.Position, to.Theta - noise.Theta));
    }

    /// <summary>The noise is drawn as the quaternion's vector part, as that is what Ω weighs.</summary>
    public Pose3 Measure(Pose3 from, Pose3 to)
    {
        Point3 shift = new(Draw(0), Draw(1), Draw(2)), vector;
        do
        {
            vector = new Point3(Draw(3), Draw(4), Draw(5));
        }
        while (vector.LengthSquared >= 1);

        Pose3 seen =
            from.Between(to) * new Pose3(shift, new Rotation3(vector, Math.Sqrt(1 - vector.LengthSquared))).Inverse();
        return seen with { Rotation = seen.Rotation.Canonical() };
    }

    private double Draw(int component) => Normal.Sample(random, 0, sigma[component]);
}
