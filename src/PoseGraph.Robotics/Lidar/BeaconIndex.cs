using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>
/// Finds the beacons near a point, and the pairs of beacons with a given distance, without trying them all.
/// </summary>
internal sealed class BeaconIndex
{
    /// <summary>The floor is cut into at most this many squares a side.</summary>
    private const int MostSquares = 256;

    private readonly Point2 origin;
    private readonly double size;
    private readonly int[][] squares = new int[MostSquares * MostSquares][];
    private readonly (int One, int Other)[] pairs;
    private readonly double[] pairLengths;

    /// <param name="beacons">What to index.</param>
    /// <param name="reach">How far from a point <see cref="Near"/> looks.</param>
    public BeaconIndex(Beacon[] beacons, double reach)
    {
        Area floor = Area.Around(beacons).Grown(new Point2(reach, reach));
        origin = floor.Min;
        size = Math.Max(reach, Math.Max(floor.Size.X, floor.Size.Y) / (MostSquares - 1));
        foreach ((int index, Beacon beacon) in beacons.Index())
        {
            Point2 low = 1 / size * (beacon.Centre - new Point2(reach, reach) - origin);
            Point2 high = 1 / size * (beacon.Centre + new Point2(reach, reach) - origin);
            for (int row = (int)low.Y; row <= (int)high.Y; row++)
            {
                for (int column = (int)low.X; column <= (int)high.X; column++)
                {
                    squares[row * MostSquares + column] = [.. squares[row * MostSquares + column] ?? [], index];
                }
            }
        }

        IEnumerable<int> all = Enumerable.Range(0, beacons.Length);
        pairs = [.. all.SelectMany(one => all.Where(other => other != one).Select(other => (one, other)))];
        pairLengths = Array.ConvertAll(pairs, pair => (beacons[pair.One].Centre - beacons[pair.Other].Centre).Length);
        Array.Sort(pairLengths, pairs);
    }

    /// <summary>The beacons within reach of a point, and perhaps a few more.</summary>
    public ReadOnlySpan<int> Near(Point2 point)
    {
        (double column, double row) = 1 / size * (point - origin);
        return column is >= 0 and < MostSquares && row is >= 0 and < MostSquares
            ? squares[(int)row * MostSquares + (int)column]
            : [];
    }

    /// <summary>
    /// The pairs, in both orders, whose distance is within a tolerance of a length, and perhaps one more.
    /// </summary>
    public ReadOnlySpan<(int One, int Other)> PairsOf(double length, double tolerance) => pairs.AsSpan(
        (int)Clock.Place(pairLengths, length - tolerance)..((int)Clock.Place(pairLengths, length + tolerance) + 1));
}
