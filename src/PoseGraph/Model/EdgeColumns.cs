namespace PoseGraph.Model;

/// <summary>What a file says that a pose-to-pose edge is.</summary>
internal enum EdgeRole : byte
{
    Unstated,
    Odometry,
    Loop,
}

/// <summary>The edges of one kind while a graph is being built. Their ends are <see cref="IdSpace"/> handles.</summary>
internal sealed class EdgeColumns(EdgeSet shape)
{
    private readonly int measurementSize = shape.MeasurementSize, informationSize = shape.InformationSize;

    public EdgeSet Shape => shape;

    public int Count => Lines.Count;

    public Column<int> Sources { get; } = new();

    public Column<int> Targets { get; } = new();

    public Column<int> Lines { get; } = new();

    public Column<EdgeRole> Roles { get; } = new();

    public Column<double> Measurements { get; } = new();

    public Column<double> Matrices { get; } = new();

    public static EdgeRole RoleOf(bool? isLoop) =>
        isLoop is null ? EdgeRole.Unstated : isLoop.Value ? EdgeRole.Loop : EdgeRole.Odometry;

    public void Reserve(int count)
    {
        Sources.Reserve(count);
        Targets.Reserve(count);
        Lines.Reserve(count);
        Roles.Reserve(count);
        Measurements.Reserve(count * measurementSize);
        Matrices.Reserve(count * informationSize);
    }

    /// <summary>Adds rows that the caller fills, or has filled in reserved room.</summary>
    public void Extend(int count)
    {
        Sources.Extend(count);
        Targets.Extend(count);
        Lines.Extend(count);
        Roles.Extend(count);
        Measurements.Extend(count * measurementSize);
        Matrices.Extend(count * informationSize);
    }

    /// <summary>Returns the new edge's index.</summary>
    public int Add(ReadOnlySpan<double> measurement, ReadOnlySpan<double> information)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(measurement.Length, measurementSize);
        ArgumentOutOfRangeException.ThrowIfNotEqual(information.Length, informationSize);
        int edge = Count;
        Extend(1);
        measurement.CopyTo(Measurements.Room(edge * measurementSize, measurementSize));
        information.CopyTo(Matrices.Room(edge * informationSize, informationSize));
        return edge;
    }

    public EdgeSet Finish() => shape with
    {
        From = Sources.Finish(),
        To = Targets.Finish(),
        Lines = Lines.Finish(),
        Measurements = Measurements.Finish(),
        Information = Matrices.Finish(),
    };
}
