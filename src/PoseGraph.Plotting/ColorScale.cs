namespace PoseGraph.Plotting;

/// <summary>Maps values onto <see cref="Palette.Ramp"/>. Its panel shows it as a colour bar.</summary>
/// <param name="Label">With the unit, such as <c>error (m)</c>.</param>
/// <param name="Min">The darkest value.</param>
/// <param name="Max">The lightest value.</param>
internal sealed record ColorScale(string Label, double Min, double Max)
{
    /// <summary>The scale that spans the finite values.</summary>
    public static ColorScale Spanning(string label, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        (double min, double max) = (finite.Min(), finite.Max());
        return new ColorScale(label, min, max > min ? max : min + Math.Max(1, Math.Abs(min)));
    }

    public double Fraction(double value) => Max > Min ? Math.Clamp((value - Min) / (Max - Min), 0, 1) : 0;
}
