using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear.Kernels;

/// <summary>The sizes of an edge, each 2, 3 or 6. They are constants to the compiler, so unused lanes vanish.</summary>
internal interface ITermShape
{
    /// <summary>The length of the residual.</summary>
    static abstract int Size { get; }

    static abstract int FromSize { get; }

    /// <summary>0 for an edge with one end.</summary>
    static abstract int ToSize { get; }
}

/// <summary>
/// One edge's share of the normal equations. It must live on the stack, so that pointers into it hold.
/// </summary>
[SkipLocalsInit]
internal unsafe struct NormalTerm<TShape>
    where TShape : ITermShape, allows ref struct
{
    public Linearization Model;

    /// <summary>This is Ωr.</summary>
    public Row WeightedResidual;
    public Block Information;

    /// <summary>Loads Ω from its upper triangle, sets Ωr, and returns rᵀΩr.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double Weigh(double[] triangles, int edge)
    {
        int length = TShape.Size * (TShape.Size + 1) / 2;
        ReadOnlySpan<double> upper = new(triangles, edge * length, length);
        var rows = (Row*)Unsafe.AsPointer(ref Information);
        if (TShape.Size == 2)
        {
            rows[0].Set(upper[0], upper[1]);
            rows[1].Set(upper[1], upper[2]);
        }
        else if (TShape.Size == 3)
        {
            rows[0].Set(upper[0], upper[1], upper[2]);
            rows[1].Set(upper[1], upper[3], upper[4]);
            rows[2].Set(upper[2], upper[4], upper[5]);
        }
        else
        {
            rows[0].Set(upper[0], upper[1], upper[2], upper[3], upper[4], upper[5]);
            rows[1].Set(upper[1], upper[6], upper[7], upper[8], upper[9], upper[10]);
            rows[2].Set(upper[2], upper[7], upper[11], upper[12], upper[13], upper[14]);
            rows[3].Set(upper[3], upper[8], upper[12], upper[15], upper[16], upper[17]);
            rows[4].Set(upper[4], upper[9], upper[13], upper[16], upper[18], upper[19]);
            rows[5].Set(upper[5], upper[10], upper[14], upper[17], upper[19], upper[20]);
        }

        Combine(
            rows,
            (double*)Unsafe.AsPointer(ref Model.Residual),
            1,
            TShape.Size,
            out Vector256<double> head,
            out Vector128<double> tail);
        (WeightedResidual.Head, WeightedResidual.Tail) = (head, tail.ToVector256());
        double square = Vector256.Dot(head, Model.Residual.Head);
        return TShape.Size > 4 ? square + Vector128.Dot(tail, Model.Residual.Tail.GetLower()) : square;
    }

    /// <summary>Adds JᵀΩr at each end's offset, unless that is negative.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddGradient(double[] gradient, int from, int to)
    {
        if (from >= 0)
        {
            AddGradient(ref Model.From, new Span<double>(gradient, from, TShape.FromSize), TShape.FromSize);
        }

        if (TShape.ToSize > 0 && to >= 0)
        {
            AddGradient(ref Model.To, new Span<double>(gradient, to, TShape.ToSize), TShape.ToSize);
        }
    }

    /// <summary>Adds JᵀΩJ to the values of a <see cref="BlockMatrix"/>, which never move.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddProducts(Span<double> values, in EdgeSlots slots)
    {
        Row* from = (Row*)Unsafe.AsPointer(ref Model.From), to = (Row*)Unsafe.AsPointer(ref Model.To);
        Unsafe.SkipInit(out Block weightedJacobian);
        var product = (Row*)&weightedJacobian;
        if (slots.From >= 0)
        {
            WeighRows(from, TShape.FromSize, product);
            AddProduct(from, product, values, slots.From, TShape.FromSize, TShape.FromSize);
            if (TShape.ToSize > 0 && slots.Coupling >= 0 && !slots.FromIsBelow)
            {
                AddProduct(to, product, values, slots.Coupling, TShape.ToSize, TShape.FromSize);
            }
        }

        if (TShape.ToSize > 0 && slots.To >= 0)
        {
            WeighRows(to, TShape.ToSize, product);
            AddProduct(to, product, values, slots.To, TShape.ToSize, TShape.ToSize);
            if (slots.Coupling >= 0 && slots.FromIsBelow)
            {
                AddProduct(from, product, values, slots.Coupling, TShape.FromSize, TShape.ToSize);
            }
        }
    }

    /// <summary>Σ rows[k] · scales[k · step].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine(
        Row* rows, double* scales, int step, int width, out Vector256<double> head, out Vector128<double> tail)
    {
        Vector256<double> first = Vector256.Create(scales[0]), second = Vector256.Create(scales[step]);
        head = Vector256.MultiplyAddEstimate(rows[1].Head, second, rows[0].Head * first);
        tail = width > 4
            ? Vector128.MultiplyAddEstimate(
                rows[1].Tail.GetLower(), second.GetLower(), rows[0].Tail.GetLower() * first.GetLower())
            : default;
        if (TShape.Size > 2)
        {
            AddMultiple(rows + 2, scales[2 * step], width, ref head, ref tail);
        }
        if (TShape.Size > 3)
        {
            AddMultiple(rows + 3, scales[3 * step], width, ref head, ref tail);
            AddMultiple(rows + 4, scales[4 * step], width, ref head, ref tail);
            AddMultiple(rows + 5, scales[5 * step], width, ref head, ref tail);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(
        Row* row, double share, int width, ref Vector256<double> head, ref Vector128<double> tail)
    {
        var scale = Vector256.Create(share);
        head = Vector256.MultiplyAddEstimate(row->Head, scale, head);
        if (width > 4)
        {
            tail = Vector128.MultiplyAddEstimate(*(Vector128<double>*)&row->Tail, scale.GetLower(), tail);
        }
    }

    /// <summary>Adds leftᵀ right to a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct(Row* left, Row* right, Span<double> values, int start, int width, int columns)
    {
        int stride = width == 3 ? 4 : width;
        var target = (double*)Unsafe.AsPointer(ref values[start + columns * stride - 1]) + 1 - columns * stride;
        for (int column = 0; column < columns; column++, target += stride)
        {
            Combine(
                left,
                (double*)right + column,
                Row.Stride,
                width,
                out Vector256<double> head,
                out Vector128<double> tail);
            if (width > 2)
            {
                (Vector256.Load(target) + head).Store(target);
            }

            if (width != 3)
            {
                (Vector128.Load(target + width - 2) + (width == 2 ? head.GetLower() : tail)).Store(target + width - 2);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddGradient(ref Block jacobian, Span<double> part, int width)
    {
        Combine(
            (Row*)Unsafe.AsPointer(ref jacobian),
            (double*)Unsafe.AsPointer(ref WeightedResidual),
            1,
            width,
            out Vector256<double> head,
            out Vector128<double> tail);
        ref double target = ref part[0];
        if (width == 6)
        {
            (Vector256.LoadUnsafe(ref target) + head).StoreUnsafe(ref target);
            (Vector128.LoadUnsafe(ref target, 4) + tail).StoreUnsafe(ref target, 4);
            return;
        }

        (Vector128.LoadUnsafe(ref target) + head.GetLower()).StoreUnsafe(ref target);
        if (width == 3)
        {
            part[2] += head[2];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WeighRows(Row* jacobian, int width, Row* product)
    {
        var omega = (Row*)Unsafe.AsPointer(ref Information);
        for (int row = 0; row < TShape.Size; row++)
        {
            Combine(jacobian, (double*)(omega + row), 1, width, out Vector256<double> head, out Vector128<double> tail);
            product[row].Head = head;
            if (width > 4)
            {
                product[row].Tail = tail.ToVector256Unsafe();
            }
        }
    }
}
