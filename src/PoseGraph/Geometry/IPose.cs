namespace PoseGraph.Geometry;

/// <summary>The group operations that let one algorithm serve 2D and 3D poses.</summary>
internal interface IPose<TSelf>
    where TSelf : unmanaged, IPose<TSelf>
{
    static abstract TSelf Identity { get; }

    static abstract TSelf operator *(TSelf left, TSelf right);

    TSelf Inverse();
}
