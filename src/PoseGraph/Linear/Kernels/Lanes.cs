using System.Runtime.Intrinsics;

namespace PoseGraph.Linear.Kernels;

/// <summary>The arithmetic of one vector width. The runtime emulates any width that the processor lacks.</summary>
internal interface ILanes<TVector>
    where TVector : unmanaged
{
    static abstract TVector Broadcast(double value);

    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector sum);

    static abstract TVector Subtract(TVector left, TVector right);
}

/// <summary>The width of SSE2 and NEON.</summary>
internal readonly struct TwoLanes : ILanes<Vector128<double>>
{
    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> MultiplyAdd(
        Vector128<double> left, Vector128<double> right, Vector128<double> sum) =>
        Vector128.MultiplyAddEstimate(left, right, sum);

    public static Vector128<double> Subtract(Vector128<double> left, Vector128<double> right) => left - right;
}

/// <summary>The width of AVX2.</summary>
internal readonly struct FourLanes : ILanes<Vector256<double>>
{
    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> MultiplyAdd(
        Vector256<double> left, Vector256<double> right, Vector256<double> sum) =>
        Vector256.MultiplyAddEstimate(left, right, sum);

    public static Vector256<double> Subtract(Vector256<double> left, Vector256<double> right) => left - right;
}
