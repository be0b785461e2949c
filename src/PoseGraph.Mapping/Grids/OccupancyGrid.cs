using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Mapping.Grids;

internal enum Occupancy
{
    Unknown,
    Free,
    Occupied,
}

/// <summary>A scan and the pose of the robot that took it.</summary>
internal readonly record struct PosedScan(Pose2 Robot, LidarScan Scan)
{
    public Pose2 Lidar => Robot * Scan.Mount;

    /// <summary>Where the beams ended, in the world.</summary>
    public Point2[] Hits()
    {
        Pose2 lidar = Lidar;
        Point2 turn = Point2.FromPolar(1, lidar.Theta);
        return Array.ConvertAll(Scan.Points(), point => lidar.Position + point.RotatedBy(turn));
    }
}

/// <summary>
/// Counts for each cell the scans that ended a beam in it, and those that only saw through it. Cells are kept in tiles
/// that are made when first seen, so memory goes with the area seen.
/// </summary>
internal sealed class OccupancyGrid
{
    /// <summary>The most cells in the rectangle round a map.</summary>
    public const long MostCells = 1_000_000_000;

    /// <summary>
    /// A cell is occupied if this share of the scans that reached it ended there. Passers-by fall short.
    /// </summary>
    private const double OccupiedShare = 0.25;

    private const int TileShift = 6, TileSide = 1 << TileShift;

    /// <summary>The unknown cells round the map.</summary>
    private const int Border = 4;

    private readonly Cell[]?[] tiles;
    private readonly int tilesAcross;

    /// <param name="scans">At least one.</param>
    /// <param name="resolution">The side of a cell in metres.</param>
    public OccupancyGrid(IReadOnlyList<PosedScan> scans, double resolution)
    {
        Resolution = resolution;
        (Point2 low, Point2 high) = BoundsOf(scans);
        var corner = new Point2(Math.Floor(low.X / resolution), Math.Floor(low.Y / resolution));
        Origin = resolution * (corner - new Point2(Border, Border));
        Point2 size = ToCells(high) + new Point2(Border + 1, Border + 1);
        if (!(size.X * size.Y <= MostCells))
        {
            throw new InputException(
                $"a grid of {high.X - low.X:G4} × {high.Y - low.Y:G4} m would pass the limit of {MostCells:N0} cells",
                new Remedy("choose larger cells", "Resolution"));
        }

        Width = (int)size.X;
        Height = (int)size.Y;
        tilesAcross = (Width >> TileShift) + 1;
        tiles = new Cell[]?[tilesAcross * ((Height >> TileShift) + 1)];
        for (int scan = 0; scan < scans.Count; scan++)
        {
            Add(scans[scan], mark: scan + 1);
        }
    }

    public double Resolution { get; }

    /// <summary>The corner of cell (0, 0), which has the least x and y.</summary>
    public Point2 Origin { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Columns count along x and rows along y.</summary>
    public Occupancy this[int column, int row]
    {
        get
        {
            Cell cell = tiles[TileOf(column, row)]?[PlaceInTile(column, row)] ?? default;
            return cell.Mark == 0 ? Occupancy.Unknown
                : cell.Hits > OccupiedShare * (cell.Hits + cell.Passes) ? Occupancy.Occupied
                : Occupancy.Free;
        }
    }

    /// <summary>The corners of the box round all hits and lidars.</summary>
    public static (Point2 Low, Point2 High) BoundsOf(IReadOnlyList<PosedScan> scans)
    {
        Point2 low = scans[0].Lidar.Position;
        Point2 high = low;
        foreach (Point2 point in scans.SelectMany(scan => scan.Hits().Append(scan.Lidar.Position)))
        {
            low = new Point2(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y));
            high = new Point2(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y));
        }

        return (low, high);
    }

    /// <summary>Whether the cell at any point is occupied, or null if that is unknown.</summary>
    public bool? IsOccupied(Point2 point)
    {
        Point2 at = ToCells(point);
        Occupancy occupancy =
            at.X >= 0 && at.X < Width && at.Y >= 0 && at.Y < Height ? this[(int)at.X, (int)at.Y] : Occupancy.Unknown;
        return occupancy == Occupancy.Unknown ? null : occupancy == Occupancy.Occupied;
    }

    /// <summary>Whether a hit of one of the grid's scans lies in the open, with free cells all round.</summary>
    public bool IsInTheOpen(Point2 hit)
    {
        Point2 at = ToCells(hit);
        for (int around = 0; around < 9; around++)
        {
            if (this[(int)at.X + around % 3 - 1, (int)at.Y + around / 3 - 1] != Occupancy.Free)
            {
                return false;
            }
        }

        return true;
    }

    private static int PlaceInTile(int column, int row) =>
        (row & (TileSide - 1)) * TileSide + (column & (TileSide - 1));

    private int TileOf(int column, int row) => (row >> TileShift) * tilesAcross + (column >> TileShift);

    private Point2 ToCells(Point2 point) => 1 / Resolution * (point - Origin);

    /// <summary>
    /// A scan counts once in a cell, and its hits go first, so that grazing beams do not wear walls away.
    /// </summary>
    private void Add(PosedScan scan, int mark)
    {
        Point2 from = ToCells(scan.Lidar.Position);
        Point2[] ends = Array.ConvertAll(scan.Hits(), ToCells);
        foreach (Point2 end in ends)
        {
            Count(end, mark, isHit: true);
        }

        foreach (Point2 end in ends)
        {
            Point2 beam = end - from;
            int steps = (int)Math.Ceiling(Math.Max(Math.Abs(beam.X), Math.Abs(beam.Y)));
            Point2 stride = 1.0 / steps * beam;
            for (int step = 0; step < steps; step++)
            {
                Count(from + step * stride, mark, isHit: false);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(Point2 at, int mark, bool isHit)
    {
        int column = double.ConvertToIntegerNative<int>(at.X);
        int row = double.ConvertToIntegerNative<int>(at.Y);
        ref Cell cell = ref (tiles[TileOf(column, row)] ??= new Cell[TileSide * TileSide])[PlaceInTile(column, row)];
        if (cell.Mark != mark && cell.Hits + cell.Passes < ushort.MaxValue)
        {
            cell.Mark = mark;
            (isHit ? ref cell.Hits : ref cell.Passes)++;
        }
    }

    private struct Cell
    {
        /// <summary>The last scan that counted here, from 1.</summary>
        public int Mark;
        public ushort Hits;
        public ushort Passes;
    }
}
