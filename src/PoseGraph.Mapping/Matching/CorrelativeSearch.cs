using PoseGraph.Geometry;

namespace PoseGraph.Mapping.Matching;

/// <summary>The poses within given distances of a centre.</summary>
/// <param name="Centre">The expected pose.</param>
/// <param name="Reach">The half-widths along x and y, in metres.</param>
/// <param name="Turn">The half-width in heading, in radians.</param>
internal readonly record struct SearchWindow(Pose2 Centre, Point2 Reach, double Turn);

/// <summary>
/// Finds the pose in a window at which a cloud scores highest on a grid, by branch and bound (Olson, 2009; Hess et al.,
/// 2016). A score is 1 if every point is on a wall, and 0 if all are where nothing is known.
/// </summary>
internal sealed class CorrelativeSearch
{
    /// <summary>Poses fewer cells apart than this are on one peak of the score.</summary>
    private const int PeakCells = 4;

    private readonly ScoreGrid grid;
    private readonly PointCloud cloud;
    private readonly SearchWindow window;
    private readonly double angleStep;
    private readonly int turns;
    private readonly int reachX;
    private readonly int reachY;

    /// <summary>For each heading, the column and the row of each point at the window's centre.</summary>
    private readonly (int Column, int Row)[][] placed;
    private readonly Node[] roots;
    private Node best;
    private Node? excluded;

    public CorrelativeSearch(ScoreGrid grid, PointCloud cloud, SearchWindow window)
    {
        this.grid = grid;
        this.cloud = cloud;
        this.window = window;
        double spread = Math.Sqrt(cloud.Points.Sum(point => point.Position.LengthSquared) / (cloud.Points.Length + 1));
        angleStep = grid.Resolution / Math.Max(spread, 10 * grid.Resolution);
        turns = (int)Math.Ceiling(Math.Min(window.Turn, Math.PI) / angleStep);
        reachX = (int)Math.Ceiling(Math.Min(window.Reach.X, grid.Radius) / grid.Resolution);
        reachY = (int)Math.Ceiling(Math.Min(window.Reach.Y, grid.Radius) / grid.Resolution);
        placed = [.. Enumerable.Range(-turns, 2 * turns + 1).Select(Place)];
        roots = Roots();
    }

    /// <summary>The best pose, or null if none scores above <paramref name="leastScore"/>.</summary>
    public (Pose2 Pose, double Score)? Best(double leastScore)
    {
        excluded = null;
        if (!Exceeds(leastScore))
        {
            return null;
        }

        excluded = best;
        var shift = new Point2(best.X * grid.Resolution, best.Y * grid.Resolution);
        var pose = new Pose2(window.Centre.Position + shift, Angle.Wrap(window.Centre.Theta + best.Turn * angleStep));
        double mean = (double)best.Sum / cloud.Points.Length;
        return (pose, (mean - ScoreGrid.Unknown) / (ScoreGrid.Wall - ScoreGrid.Unknown));
    }

    /// <summary>Whether any pose scores above this, apart from the peak that <see cref="Best"/> has found.</summary>
    public bool Exceeds(double score)
    {
        int sum = (int)(cloud.Points.Length * (ScoreGrid.Unknown + score * (ScoreGrid.Wall - ScoreGrid.Unknown)));
        best = new Node(sum, 0, 0, 0, 0);
        Descend(roots);
        return best.Sum > sum;
    }

    private (int Column, int Row)[] Place(int turn)
    {
        Point2 rotation = Point2.FromPolar(1, window.Centre.Theta + turn * angleStep);
        var cells = new (int, int)[cloud.Points.Length];
        for (int index = 0; index < cells.Length; index++)
        {
            Point2 at = grid.ToCells(window.Centre.Position + cloud.Points[index].Position.RotatedBy(rotation));
            cells[index] = ((int)Math.Floor(at.X), (int)Math.Floor(at.Y));
        }

        return cells;
    }

    private Node[] Roots()
    {
        int level = Math.Clamp((int)Math.Log2(Math.Max(reachX, reachY) + 1), 0, ScoreGrid.Levels - 1);
        List<Node> nodes = [];
        for (int turn = -turns; turn <= turns; turn++)
        {
            for (int y = -reachY; y <= reachY; y += 1 << level)
            {
                for (int x = -reachX; x <= reachX; x += 1 << level)
                {
                    nodes.Add(Bound(level, turn, x, y));
                }
            }
        }

        nodes.Sort();
        return [.. nodes];
    }

    private void Descend(ReadOnlySpan<Node> nodes)
    {
        Span<Node> children = stackalloc Node[4];
        foreach (Node node in nodes)
        {
            if (node.Sum <= best.Sum)
            {
                return;
            }

            if (node.Level == 0)
            {
                best = IsExcluded(node) ? best : node;
                continue;
            }

            int half = 1 << (node.Level - 1);
            int count = 0;
            for (int y = node.Y; y <= Math.Min(node.Y + half, reachY); y += half)
            {
                for (int x = node.X; x <= Math.Min(node.X + half, reachX); x += half)
                {
                    children[count++] = Bound(node.Level - 1, node.Turn, x, y);
                }
            }

            children[..count].Sort();
            Descend(children[..count]);
        }
    }

    private bool IsExcluded(Node node) => excluded is { } peak
        && Math.Max(Math.Abs(node.X - peak.X), Math.Abs(node.Y - peak.Y)) <= PeakCells
        && Math.Abs(Angle.Wrap((node.Turn - peak.Turn) * angleStep)) <= (PeakCells + 0.5) * angleStep;

    private Node Bound(int level, int turn, int x, int y)
    {
        byte[] cells = grid.Level(level);
        int sum = 0;
        foreach ((int column, int row) in placed[turn + turns])
        {
            bool isInside = (uint)(column + x) < ScoreGrid.Side && (uint)(row + y) < ScoreGrid.Side;
            sum += isInside ? cells[(row + y) * ScoreGrid.Side + column + x] : ScoreGrid.Unknown;
        }

        return new Node(sum, level, turn, x, y);
    }

    /// <summary>A square of shifts at one heading, with a bound on their scores. The highest sorts first.</summary>
    private readonly record struct Node(int Sum, int Level, int Turn, int X, int Y) : IComparable<Node>
    {
        public int CompareTo(Node other) => other.Sum.CompareTo(Sum);
    }
}
