namespace PoseGraph.Graphs;

/// <summary>The edges of one kind while a graph is being built. Their ends are handles of an <see cref="IdSpace"/>.</summary>
internal sealed class EdgeColumns(EdgeSet shape)
{
    private readonly int measurementSize = shape.MeasurementSize, informationSize = shape.InformationSize;
    private readonly Column<int> sources = new(), targets = new(), lines = new();
    private readonly Column<double> measurements = new(), matrices = new();

    public EdgeSet Shape => shape;

    public void Reserve(int count)
    {
        sources.Reserve(count);
        targets.Reserve(count);
        lines.Reserve(count);
        measurements.Reserve(count * measurementSize);
        matrices.Reserve(count * informationSize);
    }

    public int Add(int from, int to, ReadOnlySpan<double> measurement, ReadOnlySpan<double> information, int line)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(measurement.Length, measurementSize);
        ArgumentOutOfRangeException.ThrowIfNotEqual(information.Length, informationSize);
        sources.Add(from);
        targets.Add(to);
        lines.Add(line);
        measurement.CopyTo(measurements.Extend(measurementSize));
        information.CopyTo(matrices.Extend(informationSize));
        return lines.Count - 1;
    }

    public EdgeSet Finish() => shape with
    {
        From = sources.Finish(),
        To = targets.Finish(),
        Lines = lines.Finish(),
        Measurements = measurements.Finish(),
        Information = matrices.Finish(),
    };
}
