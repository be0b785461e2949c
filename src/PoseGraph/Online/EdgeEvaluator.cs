using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph.Online;

/// <summary>
/// Evaluates edges of one kind, one at a time. It copies each into a graph of that one edge, so that the factors of the
/// batch solver serve as they are.
/// </summary>
internal sealed class EdgeEvaluator
{
    private readonly EdgeSet set;
    private readonly State state;
    private readonly FactorBatch batch;
    private readonly Point2[] measuredRotations = new Point2[1];
    private readonly (double[] Values, int Start)[] slots;
    private readonly double[] residual;
    private readonly double[] jacobian;

    public EdgeEvaluator(FactorKind kind, bool hasOffset, ResidualFrame frame)
    {
        bool isPlanar = kind.Ends.Contains(VariableKind.PlanarPose)
            || (kind.Ends.Contains(VariableKind.PlanarPoint) && !kind.Ends.Contains(VariableKind.SpatialPose));
        PoseSpace space = isPlanar ? PoseSpace.Planar : PoseSpace.Spatial;
        VariableKind[] kinds = [.. new[] { space.Pose, space.Point }.Union(kind.Ends)];
        VariableList[] lists = Array.ConvertAll(
            kinds, each => new VariableList(each, each.Origins(kind.Ends.Count(end => end == each))));
        state = new State(new Estimate(new PoseList(space.Dimension, lists[0].Values), lists[1].Values, lists[2..]));
        slots = new (double[], int)[kind.Ends.Length];
        int[][] ends = new int[slots.Length][];
        for (int end = 0; end < ends.Length; end++)
        {
            int list = Array.IndexOf(kinds, kind.Ends[end]);
            int index = kind.Ends.Take(end).Count(earlier => earlier == kinds[list]);
            ends[end] = [lists.Take(list).Sum(earlier => earlier.Count) + index];
            slots[end] = (lists[list].Values, index * kinds[list].Stride);
        }
        set = new EdgeSet(kind)
        {
            Ends = ends,
            Measurements = new double[kind.MeasurementSize],
            Information = new double[UpperTriangle.Length(kind.ResidualSize)],
            Offsets = hasOffset ? new Pose3[1] : null,
            Factors = kind is CustomFactorKind ? new Factor[1] : null,
        };
        batch = FactorBatch.For(set, frame, measuredRotations);
        residual = new double[kind.ResidualSize];
        jacobian = new double[kind.ResidualSize * kind.JacobianWidth];
    }

    /// <summary>After <see cref="Evaluate"/>, this is Wr, scaled by the root of the slope of the loss.</summary>
    public ReadOnlySpan<double> Residual => residual;

    /// <summary>Sets what an edge keeps of its measurement. Call it once, before all else.</summary>
    public void Prepare(OnlineEdge edge)
    {
        edge.Given.Measurement.CopyTo(set.Measurements, 0);
        edge.MeasuredRotation = set.Kind.RotationsOf(set) is [Point2 rotation] ? rotation : default;
    }

    /// <summary>Returns an edge's cost at the estimates of its ends, which the caller has brought up to date.</summary>
    public double Evaluate(OnlineEdge edge)
    {
        Load(edge, atBase: false);
        return Whiten(edge).Cost;
    }

    /// <summary>
    /// Sets the rows of a term on the ends that can move. An edge that has no finite derivative here is left without a
    /// say until its ends have moved.
    /// </summary>
    public void Linearize(OnlineEdge edge, Term term)
    {
        Load(edge, atBase: true);
        double scale = Whiten(edge).Scale;
        int width = jacobian.Length / residual.Length;
        ReadOnlySpan<double> root = edge.Root;
        double size = 0;
        for (int row = 0; row < residual.Length; row++)
        {
            Span<double> target = term.Row(row);
            ReadOnlySpan<double> weights = root[..(residual.Length - row)];
            int place = 0;
            int column = row * width;
            foreach (Vertex end in edge.Ends)
            {
                int stop = column + end.Kind.TangentSize;
                for (; !end.IsStill && column < stop; column++)
                {
                    double sum = 0;
                    for (int inner = 0; inner < weights.Length; inner++)
                    {
                        sum += weights[inner] * jacobian[column + inner * width];
                    }
                    target[place++] = scale * sum;
                    size += sum * sum;
                }
                column = stop;
            }
            target[place] = residual[row];
            size += residual[row] * residual[row];
            root = root[weights.Length..];
        }
        if (!(size < 1e280))
        {
            term.Numbers.AsSpan().Clear();
        }
    }

    /// <summary>Gives the value at which one end meets the measurement, or nothing if the kind cannot tell.</summary>
    public ReadOnlySpan<double> Place(OnlineEdge edge, int end)
    {
        Load(edge, atBase: false);
        int vertex = set.Ends[end][0];
        return set.Kind.TryPlace(set, 0, vertex, state.Estimate) ? state.Estimate.ValueOf(vertex) : [];
    }

    /// <inheritdoc cref="FactorKind.AnchorOf"/>
    public Anchor? AnchorOf(OnlineEdge edge)
    {
        Load(edge, atBase: false);
        edge.Given.Information.CopyTo(set.Information, 0);
        return set.Kind.AnchorOf(set, 0, state.Estimate);
    }

    /// <inheritdoc cref="FactorKind.IsRelative"/>
    public bool IsRelative(OnlineEdge edge)
    {
        if (set.Factors is null)
        {
            return set.Kind.IsRelative;
        }
        Load(edge, atBase: false);
        edge.Given.Information.CopyTo(set.Information, 0);
        return CustomFactorKind.Classify(set, state.Estimate).Kind.IsRelative;
    }

    /// <summary>A call of the library's copy takes longer than these few numbers do.</summary>
    private static void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        for (int index = 0; index < to.Length; index++)
        {
            to[index] = from[index];
        }
    }

    private void Load(OnlineEdge edge, bool atBase)
    {
        Copy(edge.Given.Measurement, set.Measurements);
        measuredRotations[0] = edge.MeasuredRotation;
        set.Offsets?[0] = edge.Given.Offset!.Value;
        set.Factors?[0] = edge.Given.Factor!;
        for (int end = 0; end < slots.Length; end++)
        {
            Vertex vertex = edge.Ends[end];
            ReadOnlySpan<double> value = atBase ? vertex.Base : vertex.Estimate;
            int stride = vertex.Kind.Stride;
            Copy(value, slots[end].Values.AsSpan(slots[end].Start, stride));
            if (value.Length > stride)
            {
                state.Rotations[set.Ends[end][0]] = new Point2(value[stride], value[stride + 1]);
            }
        }
    }

    private (double Cost, double Scale) Whiten(OnlineEdge edge)
    {
        batch.Linearize(state, 0, residual, jacobian);
        double[] root = edge.Root;
        double square = 0;
        for (int row = 0, entry = 0; row < residual.Length; row++)
        {
            double sum = 0;
            for (int column = row; column < residual.Length; column++)
            {
                sum += root[entry++] * residual[column];
            }
            residual[row] = sum;
            square += sum * sum;
        }
        if (edge.Given.Loss.Width == 0)
        {
            return (square, 1);
        }
        (double cost, double slope, _) = edge.Given.Loss.Apply(square);
        double scale = Math.Sqrt(slope);
        foreach (ref double entry in residual.AsSpan())
        {
            entry *= scale;
        }
        return (cost, scale);
    }
}
