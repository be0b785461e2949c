using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Graphs;

/// <summary>The pose or landmark values while a graph is being built, <paramref name="stride"/> numbers each.</summary>
internal sealed class VertexColumns(int stride)
{
    private readonly Column<int> handles = new(), lines = new();
    private readonly Column<double> values = new();

    public IdSpace Ids { get; } = new();

    public int[] Handles => handles.Finish();

    public void Reserve(int count)
    {
        handles.Reserve(count);
        lines.Reserve(count);
        values.Reserve(count * stride);
    }

    public void Add(ulong id, ReadOnlySpan<double> value, int line)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(value.Length, stride);
        handles.Add(Ids.HandleOf(id));
        lines.Add(line);
        value.CopyTo(values.Extend(stride));
    }

    /// <summary>The values by rising id, once the handles have become indices.</summary>
    public double[] Arrange(string name, ulong[] ids, Span<bool> given)
    {
        int[] indices = Handles;
        double[] added = values.Finish();
        if (indices.Length == ids.Length && IsInOrder(indices))
        {
            given.Fill(true);
            return added;
        }

        double[] arranged = stride == 7 ? PoseList.Identities(3, ids.Length).Values : new double[ids.Length * stride];
        for (int vertex = 0; vertex < indices.Length; vertex++)
        {
            int index = indices[vertex];
            Span<double> value = added.AsSpan(vertex * stride, stride), place = arranged.AsSpan(index * stride, stride);
            if (given[index] && !value.SequenceEqual(place))
            {
                throw new InputException(
                    name,
                    lines.Finish()[vertex],
                    $"vertex {ids[index]} already has another value, on line {LineOf(index)}",
                    "delete one of the two, or give it an id of its own");
            }

            value.CopyTo(place);
            given[index] = true;
        }

        return arranged;
    }

    /// <summary>The first line that gave a vertex its value, or 0, once the handles have become indices.</summary>
    public int LineOf(int index) => Array.IndexOf(Handles, index) is >= 0 and int vertex ? lines.Finish()[vertex] : 0;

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
