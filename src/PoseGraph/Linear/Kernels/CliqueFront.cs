using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PoseGraph.Linear.BlockLayout;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// The sizes of a front that keeps its own numbers: a panel of L, the inverses of its diagonal, and then the update.
/// The right-hand side is one more row under the separator, so that elimination also substitutes forward.
/// </summary>
/// <param name="Width">These scalar columns are eliminated.</param>
/// <param name="Separator">These scalar rows are passed on.</param>
internal readonly record struct FrontShape(int Width, int Separator)
{
    public int Rows => Width + Separator + 1;

    public int Stride => Padded(Rows);

    public int InversesStart => Stride * Width;

    public int UpdateStart => InversesStart + Padded(Width);

    public int Length => checked(UpdateStart + (int)TriangleLength(Separator + 1));

    public double Operations => new Panel(0, 0, Width, Separator + 1).Operations;

    public static long TriangleLength(int order) => new Panel(0, 0, 0, order).UpdateLength;
}

/// <summary>
/// Assembles and eliminates fronts whose children may list their rows in any order. Every span of numbers must lie in
/// an array from <see cref="LargeArray"/>, which never moves.
/// </summary>
internal sealed unsafe class CliqueFront
{
    private RankUpdate rankUpdate = new(0);
    private PanelCholesky? cholesky;
    private nint[] columns = [];
    private int[] runEnds = [];
    private double[] product = [];
    private FrontShape shape;
    private double* start;

    /// <summary>Gives the cost that is left when the separator of an eliminated front does not move.</summary>
    public static double Remainder(FrontShape shape, Span<double> numbers) =>
        UpdateOf(shape, Address(numbers)).Column(shape.Separator)[shape.Separator];

    /// <inheritdoc cref="PanelSolve.Backward"/>
    public static void Backward(FrontShape shape, Span<double> numbers, Span<double> vector)
    {
        double* panel = Address(numbers);
        fixed (double* values = vector[..shape.Stride])
        {
            PanelSolve.Backward(new Columns(panel, shape.Stride), shape.Width, panel + shape.InversesStart, values);
        }
    }

    /// <inheritdoc cref="PanelSolve.Forward"/>
    public static void Forward(FrontShape shape, Span<double> numbers, Span<double> vector)
    {
        double* panel = Address(numbers);
        fixed (double* values = vector[..shape.Stride])
        {
            PanelSolve.Forward(new Columns(panel, shape.Stride), shape.Width, panel + shape.InversesStart, values);
        }
    }

    /// <summary>Starts a front of zeros in the given numbers.</summary>
    public void Begin(FrontShape front, Span<double> numbers)
    {
        shape = front;
        start = Address(numbers);
        numbers[..front.Length].Clear();
        if (columns.Length < front.Stride)
        {
            columns = new nint[2 * front.Stride];
            runEnds = new int[columns.Length];
            rankUpdate = new RankUpdate(columns.Length);
            cholesky = new PanelCholesky(rankUpdate);
        }
        for (int column = 0; column < front.Width; column++)
        {
            columns[column] = (nint)(start + column * front.Stride);
        }
        LowerTriangle update = UpdateOf(front, start);
        for (int column = 0; column <= front.Separator; column++)
        {
            columns[front.Width + column] = (nint)(update.Column(column) - front.Width);
        }
    }

    /// <summary>Adds the update of an eliminated front. The map gives each of its rows a row of this one.</summary>
    public void AddUpdate(FrontShape child, Span<double> numbers, ReadOnlySpan<int> map) =>
        Add(UpdateOf(child, Address(numbers)), map, sign: 1);

    /// <summary>Adds AᵀA. The rows of A are as long as the map, and padded to whole tiles.</summary>
    public void AddSquare(Span<double> rows, int rowCount, ReadOnlySpan<int> map)
    {
        product = LargeArray.Reuse(product, (int)FrontShape.TriangleLength(map.Length));
        var square = new LowerTriangle(LargeArray.AlignedStart(product), map.Length);
        rankUpdate.Subtract(square, new Columns(Address(rows), square.Rows), rowCount, isFresh: true, threads: 1);
        Add(square, map, sign: -1);
    }

    public void AddToDiagonal(int column, double value) => ((double*)columns[column])[column] += value;

    /// <summary>Returns false unless every pivot is above its floor. The front must then be assembled anew.</summary>
    public bool Eliminate(ReadOnlySpan<double> floors)
    {
        var panel = new Columns(start, shape.Stride);
        double* inverses = start + shape.InversesStart;
        bool isRegular = cholesky!.Factorize(panel, shape.Width, inverses, threads: 1);
        for (int column = 0; isRegular && column < shape.Width; column++)
        {
            isRegular = inverses[column] * inverses[column] * floors[column] < 1;
        }
        if (isRegular)
        {
            rankUpdate.Subtract(
                UpdateOf(shape, start), panel.From(shape.Width), shape.Width, isFresh: false, threads: 1);
        }
        return isRegular;
    }

    private static double* Address(Span<double> numbers) => (double*)Unsafe.AsPointer(ref numbers[0]);

    private static LowerTriangle UpdateOf(FrontShape shape, double* numbers) =>
        new(numbers + shape.UpdateStart, shape.Separator + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour(double* from, double* to, Vector256<double> sign) =>
        Vector256.MultiplyAddEstimate(Vector256.Load(from), sign, Vector256.Load(to)).Store(to);

    /// <summary>
    /// Rows that stay neighbours form a run, which moves as vectors. A run that lands above the diagonal is mirrored.
    /// </summary>
    private void Add(in LowerTriangle source, ReadOnlySpan<int> rows, double sign)
    {
        int order = rows.Length;
        fixed (int* map = rows, ends = runEnds)
        fixed (nint* pointers = columns)
        {
            var target = (double**)pointers;
            ends[order - 1] = order;
            for (int row = order - 2; row >= 0; row--)
            {
                ends[row] = map[row + 1] == map[row] + 1 ? ends[row + 1] : row + 1;
            }
            for (int column = 0; column < order;)
            {
                if (ends[column] >= column + 3)
                {
                    AddThreeColumns(source, column, map, ends, target, sign);
                    column += 3;
                    continue;
                }
                double* from = source.Column(column);
                for (int row = column; row < order; row++)
                {
                    target[Math.Min(map[row], map[column])][Math.Max(map[row], map[column])] += sign * from[row];
                }
                column++;
            }
        }
    }

    private static void AddThreeColumns(
        in LowerTriangle source, nint column, int* map, int* ends, double** target, double sign)
    {
        nint place = map[column];
        double* from0 = source.Column(column), from1 = source.Column(column + 1), from2 = source.Column(column + 2);
        double* to0 = target[place], to1 = target[place + 1], to2 = target[place + 2];
        to0[place] += sign * from0[column];
        to0[place + 1] += sign * from0[column + 1];
        to1[place + 1] += sign * from1[column + 1];
        var signs = Vector256.Create(sign);
        for (nint row = column + 2, order = source.ColumnCount; row < order;)
        {
            nint at = map[row], end = ends[row];
            if (at < place)
            {
                for (; row < end; row++, at++)
                {
                    double* mirrored = target[at] + place;
                    mirrored[0] += sign * from0[row];
                    mirrored[1] += sign * from1[row];
                    mirrored[2] += sign * from2[row];
                }
            }
            for (; row + Tile <= end; row += Tile, at += Tile)
            {
                AddFour(from0 + row, to0 + at, signs);
                AddFour(from1 + row, to1 + at, signs);
                AddFour(from2 + row, to2 + at, signs);
            }
            for (; row < end; row++, at++)
            {
                to0[at] += sign * from0[row];
                to1[at] += sign * from1[row];
                to2[at] += sign * from2[row];
            }
        }
    }
}
