using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>What a file says that a pose-to-pose edge is.</summary>
internal enum EdgeRole : byte
{
    Unstated,
    Odometry,
    Loop,
}

/// <summary>The edges of one kind while a graph is being built. Their ends are <see cref="IdSpace"/> handles.</summary>
internal sealed class EdgeColumns(FactorKind kind)
{
    private readonly int measurementSize = kind.MeasurementSize;
    private readonly int informationSize = UpperTriangle.Length(kind.ResidualSize);
    private readonly List<(int Edge, Loss Loss)> losses = [];
    private readonly List<(int Edge, Pose3 Offset)> offsets = [];

    public FactorKind Kind => kind;

    public int Count => Lines.Count;

    public Column<int>[] Ends { get; } = Array.ConvertAll(kind.Ends, _ => new Column<int>());

    public Column<int> Lines { get; } = new();

    public Column<EdgeRole> Roles { get; } = new();

    public Column<double> Measurements { get; } = new();

    public Column<double> Matrices { get; } = new();

    /// <summary>It holds one for each edge of a custom kind, and is otherwise empty.</summary>
    public List<Factor> Factors { get; } = [];

    public static EdgeRole RoleOf(bool? isLoop) =>
        isLoop is null ? EdgeRole.Unstated : isLoop.Value ? EdgeRole.Loop : EdgeRole.Odometry;

    public void Reserve(int count)
    {
        foreach (Column<int> end in Ends)
        {
            end.Reserve(count);
        }
        Lines.Reserve(count);
        Roles.Reserve(count);
        Measurements.Reserve(count * measurementSize);
        Matrices.Reserve(count * informationSize);
    }

    /// <summary>Adds rows that the caller fills, or has filled in reserved room.</summary>
    public void Extend(int count)
    {
        foreach (Column<int> end in Ends)
        {
            end.Extend(count);
        }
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

    public void SetLoss(int edge, Loss loss)
    {
        if (loss.Width > 0)
        {
            losses.Add((edge, loss));
        }
    }

    /// <summary>See <see cref="EdgeSet.Offsets"/>.</summary>
    public void SetOffset(int edge, in Pose3 offset)
    {
        if (offset != Pose3.Identity)
        {
            offsets.Add((edge, offset));
        }
    }

    public EdgeSet Finish() => new(kind)
    {
        Ends = Array.ConvertAll(Ends, end => end.Finish()),
        Lines = Lines.Finish(),
        Measurements = Measurements.Finish(),
        Information = Matrices.Finish(),
        Losses = Spread(losses, default),
        Offsets = Spread(offsets, Pose3.Identity),
        Factors = Factors.Count == 0 ? null : [.. Factors],
    };

    private TValue[]? Spread<TValue>(List<(int Edge, TValue Value)> given, TValue usual)
    {
        if (given.Count == 0)
        {
            return null;
        }
        var values = new TValue[Count];
        Array.Fill(values, usual);
        given.ForEach(each => values[each.Edge] = each.Value);
        return values;
    }
}
