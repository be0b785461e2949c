using PoseGraph.Linear;
using PoseGraph.Linear.Ordering;

namespace PoseGraph.Tests.Linear;

public class OrderingTests
{
    [Fact]
    public void EveryNodeIsOrderedOnceAndTheFillIsNearThatOfMinimumDegree()
    {
        long ours = 0, plain = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            int nodes = 1 + seed, loops = seed % 7 * nodes / 10;
            int[] first = [.. Enumerable.Range(1, nodes - 1), .. Draw(loops)];
            int[] second = [.. Enumerable.Range(0, nodes - 1), .. seed % 5 == 0 ? new int[loops] : Draw(loops)];
            var pattern = BlockPattern.FromPairs(nodes, first, second);
            int[] order = SeriesReduction.Order(pattern);
            Assert.Equal(Enumerable.Range(0, nodes), order.Order());
            ours += new EliminationTree(pattern, order).Entries;
            plain += new EliminationTree(pattern, MinimumDegree.Order(pattern)).Entries;

            int[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(nodes))];
        }
        Assert.InRange(ours, 0.97 * plain, 1.02 * plain);
    }

    [Fact]
    public void ATreeMakesNoFill()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            int[] names = [.. Enumerable.Range(0, 100)];
            random.Shuffle(names);
            int[] parents = [.. Enumerable.Range(1, 99).Select(child => names[random.Next(child)])];
            var pattern = BlockPattern.FromPairs(100, names.AsSpan(1), parents);
            Assert.Equal(199, new EliminationTree(pattern, SeriesReduction.Order(pattern)).Entries);
        }
    }
}
