namespace PoseGraph.Linear;

/// <summary>
/// A supernode's part of L, by columns: a square whose lower triangle counts, then the rows below it.
/// </summary>
/// <param name="Start">In the factor's storage.</param>
/// <param name="FirstColumn">Of the scalar matrix.</param>
/// <param name="Width">Scalar columns.</param>
/// <param name="Below">Scalar rows under the square.</param>
internal readonly record struct Panel(int Start, int FirstColumn, int Width, int Below)
{
    public int Stride => BlockLayout.Padded(Width + Below);

    /// <summary>Numbers in the update that it passes to its parent: a lower triangle of whole tiles.</summary>
    public long UpdateLength => (long)BlockLayout.Padded(Below) * (BlockLayout.Padded(Below) + BlockLayout.Tile) / 2;

    public double Operations => Width * ((double)Below * (Below + Width) + Width * (Width / 3.0));
}
