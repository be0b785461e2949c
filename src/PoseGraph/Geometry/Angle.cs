using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>Angles, always in radians.</summary>
internal static class Angle
{
    /// <summary>The same direction in ]-π, π]. An angle already there is returned bit for bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Wrap(double angle) => angle > -Math.PI && angle <= Math.PI ? angle : WrapFar(angle);

    private static double WrapFar(double angle)
    {
        double wrapped = Math.Abs(angle) < 3 * Math.PI ? angle - Math.CopySign(Math.Tau, angle) : angle % Math.Tau;
        return wrapped > Math.PI ? wrapped - Math.Tau : wrapped <= -Math.PI ? wrapped + Math.Tau : wrapped;
    }
}
