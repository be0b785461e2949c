namespace PoseGraph.Plotting;

/// <summary>One axis of a panel. A label alone converts to a linear axis that spans the data.</summary>
/// <param name="Label">With the unit, such as <c>time (s)</c>.</param>
/// <param name="IsLog">Values that are not positive then leave a gap.</param>
internal sealed record ChartAxis(string Label, bool IsLog = false)
{
    /// <summary>The value at the left or the bottom of a chart.</summary>
    public double? Min { get; init; }

    public double? Max { get; init; }

    /// <summary>
    /// Names for the positions 0, 1, 2 and so on of a chart's bottom axis, shown in place of numbers.
    /// </summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>For counts, such as iterations: no tick falls between whole numbers.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Leaves the ticks and the grid out, where positions mean nothing to the reader.</summary>
    public bool IsBare { get; init; }

    public static implicit operator ChartAxis(string label) => new(label);

    public static ChartAxis Log(string label) => new(label, IsLog: true);

    /// <summary>The position of a value along the axis.</summary>
    public double Place(double value) => IsLog ? Math.Log10(value) : value;
}
