using PoseGraph.Input;

namespace PoseGraph.IO.Trajectories;

/// <summary>What the user says about a table of poses or fixes.</summary>
/// <param name="Columns">Names that stand in for the header, separated by commas. Null leaves it to the file.</param>
/// <param name="ColumnsOption">The setting that gives <paramref name="Columns"/>, if the caller has one.</param>
internal sealed record TableReading(string? Columns = null, string? ColumnsOption = null)
{
    /// <summary>The remedy for any doubt about the columns.</summary>
    public Remedy NameColumns(string example) => ColumnsOption is null
        ? new Remedy($"name the columns in a header, such as `{example}`")
        : new Remedy("name the columns in a header, or by option", ColumnsOption, example);
}
