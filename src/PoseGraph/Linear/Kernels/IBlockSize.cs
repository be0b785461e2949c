namespace PoseGraph.Linear.Kernels;

/// <summary>The size of every block of a matrix, as a constant to the compiler.</summary>
internal interface IBlockSize
{
    static abstract int Size { get; }

    /// <summary>This is <see cref="BlockLayout.ColumnStride"/> of the size.</summary>
    static abstract int Stride { get; }

    /// <summary>A block as a <see cref="BlockMatrix"/> stores it takes this many numbers.</summary>
    static abstract int Length { get; }
}

internal readonly struct SizeTwo : IBlockSize
{
    public static int Size => 2;

    public static int Stride => 2;

    public static int Length => 4;
}

internal readonly struct SizeThree : IBlockSize
{
    public static int Size => 3;

    public static int Stride => 4;

    public static int Length => 12;
}

internal readonly struct SizeFour : IBlockSize
{
    public static int Size => 4;

    public static int Stride => 4;

    public static int Length => 16;
}

internal readonly struct SizeSix : IBlockSize
{
    public static int Size => 6;

    public static int Stride => 6;

    public static int Length => 36;
}
