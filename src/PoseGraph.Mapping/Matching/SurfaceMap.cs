using System.Runtime.CompilerServices;
using PoseGraph.Geometry;

namespace PoseGraph.Mapping.Matching;

/// <summary>The line that fits a small patch of a map.</summary>
/// <param name="Centre">A point of the line.</param>
/// <param name="Normal">The unit normal, or zero where the patch has no direction.</param>
/// <param name="Roughness">The variance of the patch's points about the line.</param>
internal readonly record struct SurfaceLine(Point2 Centre, Point2 Normal, double Roughness);

/// <summary>
/// The surfaces that a few scans saw, as surfels: means of the points that fell together. The two faces of a thin wall
/// stay apart. Lines are fitted when they are first asked for, so one thread at a time may use a map.
/// </summary>
/// <param name="cell">The map's unit of length.</param>
internal sealed class SurfaceMap(double cell)
{
    /// <summary>The buckets wrap round, so any extent fits. Far surfels that share a bucket fail by distance.</summary>
    private const int Side = 128;

    /// <summary>The side of a bucket, the radius of a surfel, and the radius of a line's fit, in cells.</summary>
    private const double BucketCells = 2.5, MergeCells = 0.5, FitCells = 1.5;

    /// <summary>
    /// The spread in cells that the scans' own directions count for, and the least that makes a line.
    /// </summary>
    private const double SeenSpread = 0.5, LeastSpread = 0.2;

    /// <summary>The cosine of the widest angle between two normals of one surface.</summary>
    private const double LeastAgreement = 0.6;

    private readonly double bucketsPerMetre = 1 / (BucketCells * cell);

    /// <summary>The newest surfel of each bucket. Surfel 0 is unused, and ends each list.</summary>
    private readonly int[] heads = new int[Side * Side];
    private Link[] links = new Link[1024];
    private Surfel[] surfels = new Surfel[1024];
    private int count = 1;

    public double Cell => cell;

    /// <summary>How far from a point its surfel may lie.</summary>
    public double Reach => BucketCells * cell;

    public void Clear()
    {
        Array.Clear(heads);
        count = 1;
    }

    /// <summary>Adds a cloud that was seen from the given pose. Add all clouds before the first query.</summary>
    public void Add(PointCloud cloud, Pose2 pose)
    {
        Point2 turn = Point2.FromPolar(1, pose.Theta);
        foreach ((Point2 position, Point2 normal) in cloud.Points)
        {
            Add(
                pose.Position + position.RotatedBy(turn),
                normal.RotatedBy(turn),
                (cloud.Viewpoint - position).RotatedBy(turn));
        }
    }

    /// <summary>At most so many of the surfels that lie on a line, taken evenly, to match with another map.</summary>
    public PointCloud Outline(int most, double radius)
    {
        List<SurfacePoint> points = [];
        for (int index = 1; index < count; index++)
        {
            if (links[index].Position.LengthSquared < radius * radius && LineOf(index).Normal != default)
            {
                points.Add(new SurfacePoint(links[index].Position, LineOf(index).Normal));
            }
        }

        int kept = Math.Min(most, points.Count);
        return new PointCloud([.. Enumerable.Range(0, kept).Select(at => points[at * points.Count / kept])], default);
    }

    /// <summary>The nearest surfel within <see cref="Reach"/> that faces the same way, or 0.</summary>
    /// <param name="position">A point.</param>
    /// <param name="normal">Its normal, or zero.</param>
    /// <param name="view">The way from it to the lidar.</param>
    public int Nearest(Point2 position, Point2 normal, Point2 view)
    {
        double x = position.X * bucketsPerMetre;
        double y = position.Y * bucketsPerMetre;
        int column = Floor(x);
        int row = Floor(y);
        int nearColumn = x - column < 0.5 ? -1 : 1;
        int nearRow = y - row < 0.5 ? -1 : 1;
        var search = new Search(position, normal, view) { Square = Reach * Reach };
        Visit(column, row, ref search);

        // A bucket is passed over when its nearest edge is farther than the best surfel so far.
        double toColumn = Squared(Reach * (0.5 - Math.Abs(x - column - 0.5)));
        double toRow = Squared(Reach * (0.5 - Math.Abs(y - row - 0.5)));
        if (toColumn < search.Square)
        {
            Visit(column + nearColumn, row, ref search);
        }

        if (toRow < search.Square)
        {
            Visit(column, row + nearRow, ref search);
        }

        if (toColumn + toRow < search.Square)
        {
            Visit(column + nearColumn, row + nearRow, ref search);
        }

        if (4 * search.Square > Reach * Reach)
        {
            Visit(column - nearColumn, row, ref search);
            Visit(column - nearColumn, row + nearRow, ref search);
            Visit(column - nearColumn, row - nearRow, ref search);
            Visit(column, row - nearRow, ref search);
            Visit(column + nearColumn, row - nearRow, ref search);
        }

        return search.Found;
    }

    public ref readonly SurfaceLine LineOf(int index)
    {
        ref Surfel surfel = ref surfels[index];
        if (!surfel.IsFitted)
        {
            surfel.Line = Fit(index);
            surfel.IsFitted = true;
        }

        return ref surfel.Line;
    }

    private static double Squared(double value) => value * value;

    private static int Floor(double value) => double.ConvertToIntegerNative<int>(Math.Floor(value));

    private static int BucketOf(int column, int row) => (row & (Side - 1)) * Side + (column & (Side - 1));

    /// <summary>Whether a point may belong to a surfel, judged by normals where there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Faces(in Surfel surfel, Point2 normal, Point2 view)
    {
        double own = surfel.Normals.LengthSquared;
        double other = normal.LengthSquared;
        if (own == 0 || other == 0)
        {
            return surfel.Normals.Dot(view) + normal.Dot(surfel.View) >= 0;
        }

        double agreement = surfel.Normals.Dot(normal);
        return agreement * Math.Abs(agreement) > LeastAgreement * LeastAgreement * own * other;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Visit(int column, int row, ref Search search)
    {
        Link[] all = links;
        for (int index = heads[BucketOf(column, row)]; index != 0; index = all[index].Next)
        {
            double square = (all[index].Position - search.Position).LengthSquared;
            if (square < search.Square && Faces(surfels[index], search.Normal, search.View))
            {
                search.Square = square;
                search.Found = index;
            }
        }
    }

    private void Add(Point2 position, Point2 normal, Point2 view)
    {
        int column = Floor(position.X * bucketsPerMetre);
        int row = Floor(position.Y * bucketsPerMetre);
        var search = new Search(position, normal, view) { Square = Squared(MergeCells * cell) };
        Visit(column, row, ref search);
        if (search.Found != 0)
        {
            ref Surfel surfel = ref surfels[search.Found];
            ref Point2 mean = ref links[search.Found].Position;
            surfel.Weight++;
            surfel.Normals += normal;
            mean += 1 / surfel.Weight * (position - mean);
            return;
        }

        if (count == links.Length)
        {
            Array.Resize(ref links, 2 * count);
            Array.Resize(ref surfels, 2 * count);
        }

        ref int head = ref heads[BucketOf(column, row)];
        links[count] = new Link { Position = position, Next = head };
        surfels[count] = new Surfel { Weight = 1, Normals = normal, View = view };
        head = count++;
    }

    /// <summary>
    /// The principal axis of the surfels nearby. The directions that the scans saw count as scatter too, which gives a
    /// line to a far wall whose points stand alone.
    /// </summary>
    private SurfaceLine Fit(int index)
    {
        Point2 centre = links[index].Position;
        ref Surfel own = ref surfels[index];
        double radius = FitCells * cell;
        double weight = 0;
        Point2 sum = default;
        Point2 normals = default;
        Symmetric2 squares = default;
        int lastRow = Floor((centre.Y + radius) * bucketsPerMetre);
        int lastColumn = Floor((centre.X + radius) * bucketsPerMetre);
        for (int row = Floor((centre.Y - radius) * bucketsPerMetre); row <= lastRow; row++)
        {
            for (int column = Floor((centre.X - radius) * bucketsPerMetre); column <= lastColumn; column++)
            {
                for (int other = heads[BucketOf(column, row)]; other != 0; other = links[other].Next)
                {
                    Point2 offset = links[other].Position - centre;
                    double nearness = 1 - offset.LengthSquared / (radius * radius);
                    if (nearness > 0 && (other == index || Faces(surfels[other], own.Normals, own.View)))
                    {
                        double share = nearness * surfels[other].Weight;
                        weight += share;
                        sum += share * offset;
                        squares += share * Symmetric2.Outer(offset);
                        normals += nearness * surfels[other].Normals;
                    }
                }
            }
        }

        Point2 mean = 1 / weight * sum;
        Symmetric2 scatter = 1 / weight * squares + -1 * Symmetric2.Outer(mean);
        Symmetric2 shape = scatter + Symmetric2.Outer(SeenSpread * cell / weight * normals.Perpendicular);
        double half = (shape.XX - shape.YY) / 2;
        double elongation = Math.Sqrt(half * half + shape.XY * shape.XY);
        if (2 * elongation < Squared(LeastSpread * cell))
        {
            return new SurfaceLine(centre + mean, default, 0);
        }

        Point2 axis = half > 0 ? new Point2(half + elongation, shape.XY) : new Point2(shape.XY, elongation - half);
        Point2 normal = 1 / axis.Length * axis.Perpendicular;
        return new SurfaceLine(centre + mean, normal.Dot(own.View) < 0 ? -normal : normal, scatter.Form(normal));
    }

    private record struct Search(Point2 Position, Point2 Normal, Point2 View)
    {
        public double Square;
        public int Found;
    }

    /// <summary>The part of a surfel that every search reads.</summary>
    private struct Link
    {
        public Point2 Position;
        public int Next;
    }

    private struct Surfel
    {
        public double Weight;
        public Point2 Normals;
        public Point2 View;
        public SurfaceLine Line;
        public bool IsFitted;
    }
}
