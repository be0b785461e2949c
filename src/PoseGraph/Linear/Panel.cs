namespace PoseGraph.Linear;

/// <summary>
/// A supernode's part of L, by columns: a square whose lower triangle counts, then the rows below it.
/// </summary>
/// <param name="Start">In the factor's storage.</param>
/// <param name="FirstColumn">Of the scalar matrix.</param>
/// <param name="Width">Scalar columns.</param>
/// <param name="Below">Scalar rows under the square.</param>
/// <param name="IsSmall">Whether its front and all those under it suit <see cref="Kernels.SmallFront"/>.</param>
internal readonly record struct Panel(int Start, int FirstColumn, int Width, int Below, bool IsSmall = false)
{
    public int Stride => BlockLayout.Padded(Width + Below);

    /// <summary>
    /// Room for the update that it passes to its parent. That is a lower triangle of whole tiles, or for a small front
    /// one of whole blocks, whose columns may be padded from three numbers to four.
    /// </summary>
    public long UpdateLength => IsSmall
        ? BlockLayout.Padded(2 * Below * (Below + 3) / 3)
        : (long)BlockLayout.Padded(Below) * (BlockLayout.Padded(Below) + BlockLayout.Tile) / 2;

    public double Operations => Width * ((double)Below * (Below + Width) + Width * (Width / 3.0));
}
