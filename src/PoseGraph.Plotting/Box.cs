using PoseGraph.Geometry;

namespace PoseGraph.Plotting;

/// <summary>An upright rectangle in the units of the data.</summary>
internal readonly record struct Box(double Left, double Right, double Bottom, double Top)
{
    public static Box Empty =>
        new(double.PositiveInfinity, double.NegativeInfinity, double.PositiveInfinity, double.NegativeInfinity);

    public double Width => Right - Left;

    public double Height => Top - Bottom;

    /// <summary>The longer side.</summary>
    public double Span => Math.Max(Width, Height);

    public bool IsEmpty => !(Width >= 0 && Height >= 0);

    public Point2 Centre => new((Left + Right) / 2, (Bottom + Top) / 2);

    /// <summary>False for NaN, which marks a gap, and for numbers so large that their differences overflow.</summary>
    public static bool CanShow(Point2 point) => Math.Abs(point.X) < 1e300 && Math.Abs(point.Y) < 1e300;

    public static Box Around(ReadOnlySpan<Point2> points)
    {
        (double left, double right, double bottom, double top) = Empty;
        foreach (Point2 point in points)
        {
            if (CanShow(point))
            {
                (left, right) = (double.MinNative(left, point.X), double.MaxNative(right, point.X));
                (bottom, top) = (double.MinNative(bottom, point.Y), double.MaxNative(top, point.Y));
            }
        }

        return new Box(left, right, bottom, top);
    }

    public static Box Around(Point2 centre, double width, double height) =>
        new(centre.X - width / 2, centre.X + width / 2, centre.Y - height / 2, centre.Y + height / 2);

    public Box Grown(double margin) => new(Left - margin, Right + margin, Bottom - margin, Top + margin);

    /// <summary>The part that lies in <paramref name="other"/>.</summary>
    public Box Within(Box other)
    {
        var part = new Box(
            Math.Max(Left, other.Left),
            Math.Min(Right, other.Right),
            Math.Max(Bottom, other.Bottom),
            Math.Min(Top, other.Top));
        return part.IsEmpty ? Empty : part;
    }

    public Box Union(Box other) => new(
        Math.Min(Left, other.Left),
        Math.Max(Right, other.Right),
        Math.Min(Bottom, other.Bottom),
        Math.Max(Top, other.Top));
}
