namespace PoseGraph.Geometry;

/// <summary>The operations of a Lie group. Tangent vectors have translation first, and matrices go by rows.</summary>
internal interface ILieGroup<TSelf> : IVariable<TSelf>
    where TSelf : unmanaged, ILieGroup<TSelf>
{
    static abstract TSelf Identity { get; }

    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>Gives the element that a constant velocity reaches in unit time.</summary>
    static abstract TSelf Exp(ReadOnlySpan<double> tangent);

    TSelf Inverse();

    /// <summary>Sets the shortest tangent vector whose <see cref="Exp"/> is this element.</summary>
    void Log(Span<double> tangent);

    /// <summary>Sets the matrix A for which X Exp(v) = Exp(A v) X, where X is this element.</summary>
    void Adjoint(Span<double> matrix);
}
