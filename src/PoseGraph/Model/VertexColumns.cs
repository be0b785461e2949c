using PoseGraph.Input;

namespace PoseGraph.Model;

/// <summary>The variables of one kind while a graph is being built.</summary>
internal sealed class VertexColumns(VariableKind kind)
{
    private readonly int stride = kind.Stride;

    public VariableKind Kind => kind;

    public IdSpace Ids { get; } = new();

    public int Count => Lines.Count;

    public Column<int> Handles { get; } = new();

    public Column<int> Lines { get; } = new();

    public Column<double> Values { get; } = new();

    public void Reserve(int count)
    {
        Handles.Reserve(count);
        Lines.Reserve(count);
        Values.Reserve(count * stride);
    }

    /// <summary>Adds rows that the caller has filled in reserved room.</summary>
    public void Extend(int count)
    {
        Handles.Extend(count);
        Lines.Extend(count);
        Values.Extend(count * stride);
    }

    public void Add(ulong id, ReadOnlySpan<double> value, int line)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(value.Length, stride);
        Handles.Add(Ids.HandleOf(id));
        Lines.Add(line);
        value.CopyTo(Values.Extend(stride));
    }

    /// <summary>The values by rising id, once the handles have become indices.</summary>
    public double[] Arrange(string name, ulong[] ids, Span<bool> given)
    {
        int[] indices = Handles.Finish();
        double[] added = Values.Finish();
        if (indices.Length == ids.Length && IsInOrder(indices))
        {
            given.Fill(true);
            return added;
        }

        double[] arranged = kind.Origins(ids.Length);
        for (int vertex = 0; vertex < indices.Length; vertex++)
        {
            int index = indices[vertex];
            Span<double> value = added.AsSpan(vertex * stride, stride), place = arranged.AsSpan(index * stride, stride);
            if (given[index] && !value.SequenceEqual(place))
            {
                PastedRuns.RefuseVertices(name, indices, Lines);
                throw new InputException(
                    name,
                    Lines[vertex],
                    $"vertex {ids[index]} already has another value, on line {LineOf(index)}",
                    "delete one of the two, or give it an id of its own");
            }

            value.CopyTo(place);
            given[index] = true;
        }

        return arranged;
    }

    /// <summary>The first line that gave a vertex its value, or 0, once the handles have become indices.</summary>
    public int LineOf(int index) => Array.IndexOf(Handles.Finish(), index) is >= 0 and int vertex ? Lines[vertex] : 0;

    private static bool IsInOrder(int[] indices)
    {
        int index = 0;
        while (index < indices.Length && indices[index] == index)
        {
            index++;
        }

        return index == indices.Length;
    }
}
