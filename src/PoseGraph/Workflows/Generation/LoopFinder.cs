using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Workflows.Generation;

/// <summary>Chooses the pairs of poses that a place recogniser would match, rightly or wrongly.</summary>
/// <param name="truth">The path.</param>
/// <param name="sight">The distance in metres within which a place is recognised.</param>
internal sealed class LoopFinder(PoseList truth, double sight)
{
    /// <summary>Poses nearer than this along the path are still on the same visit.</summary>
    private const int ShortestLoop = 15;

    /// <summary>With the chance <paramref name="rate"/>, joins each pose to one earlier pose in sight.</summary>
    public IEnumerable<(int From, int To)> Revisits(double rate, Random random)
    {
        Dictionary<(int, int), List<int>> cells = [];
        List<int> near = [];
        for (int pose = ShortestLoop; pose < truth.Count; pose++)
        {
            int earlier = pose - ShortestLoop;
            cells.TryAdd(CellOf(earlier), []);
            cells[CellOf(earlier)].Add(earlier);
            if (random.NextDouble() < rate)
            {
                FindNear(pose, cells, near);
                if (near.Count > 0)
                {
                    yield return (near[random.Next(near.Count)], pose);
                }
            }
        }
    }

    /// <summary>Distinct pairs, each at least five times the sight apart.</summary>
    public IEnumerable<(int From, int To)> Mistakes(int count, Random random)
    {
        HashSet<(int, int)> taken = [];
        for (long attempt = 0; taken.Count < count; attempt++)
        {
            if (attempt > 1000 + 20L * count)
            {
                throw new InputException(
                    $"{truth.Count} poses have too few pairs far enough apart for {count} false loops",
                    "ask for more poses or fewer false loops");
            }

            int one = random.Next(truth.Count), other = random.Next(truth.Count);
            (int From, int To) pair = (Math.Min(one, other), Math.Max(one, other));
            if (Distance(one, other) >= 5 * sight && taken.Add(pair))
            {
                yield return pair;
            }
        }
    }

    private void FindNear(int pose, Dictionary<(int, int), List<int>> cells, List<int> near)
    {
        near.Clear();
        (int column, int row) = CellOf(pose);
        for (int neighbour = 0; neighbour < 9; neighbour++)
        {
            if (cells.TryGetValue((column + neighbour % 3 - 1, row + neighbour / 3 - 1), out List<int>? members))
            {
                near.AddRange(members.Where(member => Distance(member, pose) <= sight));
            }
        }
    }

    private double Distance(int one, int other) => (truth.Position(one) - truth.Position(other)).Length;

    private (int Column, int Row) CellOf(int pose) =>
        ((int)Math.Floor(truth.Position(pose).X / sight), (int)Math.Floor(truth.Position(pose).Y / sight));
}
