using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>
/// A pose-to-pose edge that was measured between two sensors. The set stores the motion Z between the poses themselves,
/// so that all other code can treat it as a plain edge. Only the residual is that of the second pose's sensor O: it is
/// taken of (ZO)⁻¹ Xᵢ⁻¹ Xⱼ O.
/// </summary>
internal sealed class OffsetRelativeFactor<TPose>()
    : GeneralFactorKind(
        "odometry", VariableKind.Of<TPose>().Stride, TPose.TangentSize, VariableKind.Of<TPose>(),
        VariableKind.Of<TPose>())
    where TPose : unmanaged, IPose<TPose>
{
    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual) =>
        Read(edges, edge, values).Error.ToResidual(residual);

    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian)
    {
        int size = TPose.TangentSize;
        Span<double> outer = stackalloc double[size * size];
        Span<double> adjoint = stackalloc double[size * size];
        (TPose offset, TPose sensor, TPose error) = Read(edges, edge, values);
        error.ResidualJacobian(outer);
        sensor.Inverse().Adjoint(adjoint);
        SmallMatrix.Multiply(size, -1, outer, adjoint, jacobian, stride: 2 * size);
        offset.Inverse().Adjoint(adjoint);
        SmallMatrix.Multiply(size, 1, outer, adjoint, jacobian[size..], stride: 2 * size);
        return true;
    }

    /// <summary>The sensor is the second pose's, as the first pose sees it.</summary>
    private static (TPose Offset, TPose Sensor, TPose Error) Read(EdgeSet edges, int edge, FactorValues values)
    {
        var offset = TPose.Project(edges.OffsetOf(edge));
        TPose sensor = values.Get<TPose>(0).Between(values.Get<TPose>(1)) * offset;
        return (offset, sensor, (edges.MeasurementsAs<TPose>()[edge] * offset).Between(sensor));
    }
}
