using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Worlds;

/// <summary>A straight line with two ends, which may coincide.</summary>
internal readonly record struct Segment(Point2 From, Point2 To)
{
    public Point2 Span => To - From;

    public double Length => Span.Length;

    public Point2 Middle => 0.5 * (From + To);

    /// <summary>A unit vector; the x axis if there is no length.</summary>
    public Point2 Along => Length is > 0 and double length ? 1 / length * Span : new Point2(1, 0);

    /// <summary>The segments from each point to the next.</summary>
    public static IEnumerable<Segment> Chain(Point2[] points) =>
        points.Zip(points.Skip(1), (from, to) => new Segment(from, to));

    public Point2 Nearest(Point2 point) => Span.LengthSquared is > 0 and double square
        ? From + Math.Clamp((point - From).Dot(Span) / square, 0, 1) * Span
        : From;

    public double DistanceTo(Point2 point) => (point - Nearest(point)).Length;

    /// <summary>The shortest line from this segment to another. It has no length where they cross.</summary>
    public Segment GapTo(Segment other)
    {
        double turn = Span.Cross(other.Span);
        double mine = (other.From - From).Cross(other.Span) / turn;
        double theirs = (other.From - From).Cross(Span) / turn;
        if (mine is >= 0 and <= 1 && theirs is >= 0 and <= 1)
        {
            return new Segment(From + mine * Span, From + mine * Span);
        }

        return Shorter(
            Shorter(new(From, other.Nearest(From)), new(To, other.Nearest(To))),
            Shorter(new(Nearest(other.From), other.From), new(Nearest(other.To), other.To)));
    }

    public static Segment Shorter(Segment first, Segment second) =>
        second.Span.LengthSquared < first.Span.LengthSquared ? second : first;
}
