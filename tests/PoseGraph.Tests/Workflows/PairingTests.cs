using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Tests.Workflows;

public class PairingTests
{
    [Theory]
    [InlineData(30, 200)]
    [InlineData(200, 30)]
    public void EachPoseOfTheShorterPathTakesTheNearestTime(int estimateCount, int truthCount)
    {
        var random = new Random(1);
        double[] first = Draw(estimateCount), second = Draw(truthCount);
        (double[] few, double[] many) = estimateCount < truthCount ? (first, second) : (second, first);
        (double Few, double Many)[] expected =
        [
            .. few.Order().Select(time => (time, many.MinBy(other => Math.Abs(other - time))))
                .Where(pair => Math.Abs(pair.Item1 - pair.Item2) <= 0.01),
        ];

        PosePairs pairs = new Pairing().Match(Timed(first), Timed(second));

        Assert.InRange(expected.Length, 5, 29);
        Assert.Equal(
            expected.Select(pair => estimateCount < truthCount ? (pair.Few, pair.Many) : (pair.Many, pair.Few)),
            pairs.Estimate.Zip(pairs.Truth, (left, right) => (first[left], second[right])));

        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => 5 * random.NextDouble())];
    }

    [Fact]
    public void AnOffsetShiftsTheEstimate() =>
        Assert.Equal([1, 2], new Pairing(TimeOffset: 10).Match(Timed(1, 2), Timed(10, 11, 12)).Truth);

    [Fact]
    public void IdsPairWhateverTheirPlaces()
    {
        PosePairs pairs = new Pairing().Match(Numbered(1, 5, ulong.MaxValue), Numbered(5, 7, 9, ulong.MaxValue));

        Assert.Equal(PairingKey.Id, pairs.Key);
        Assert.Equal([1, 2], pairs.Estimate);
        Assert.Equal([0, 3], pairs.Truth);
    }

    [Fact]
    public void WholeTimesServeAsIdsOnlyWhenOneListHoldsTheOther()
    {
        Assert.Equal([1, 2], new Pairing().Match(Numbered(5, 7), Timed(3, 5, 7)).Truth);
        Assert.Equal(PairingKey.Line, new Pairing().Match(Numbered(0, 1, 2), Timed(0, 2, 4)).Key);
    }

    [Fact]
    public void UnequalListsPairByLineOnlyOnRequest()
    {
        Trajectory plain = new(PoseList.Identities(2, 3));

        Assert.Equal(2, new Pairing(PairingKey.Line).Match(Numbered(0, 1), plain).Count);
        AssertNoPairs("has 2 poses and the truth 3", new Pairing(), Numbered(0, 1), plain);
    }

    [Fact]
    public void HavingNoPairsIsExplained()
    {
        AssertNoPairs("do not overlap", new Pairing(), Timed(0, 1), Timed(50, 51));
        AssertNoPairs("0.25 s apart", new Pairing(), Timed(0, 1), Timed(0.25, 1.5));
        AssertNoPairs("none in common", new Pairing(), Numbered(0, 1), Numbered(2, 3));
        AssertNoPairs("the estimate has no times", new Pairing(PairingKey.Time), Numbered(0), Timed(0));
        AssertNoPairs("the truth has no ids", new Pairing(PairingKey.Id), Numbered(0), Timed(0.5));
        AssertNoPairs("the truth has no poses", new Pairing(), Numbered(0), Timed());
    }

    private static void AssertNoPairs(string reason, Pairing pairing, Trajectory estimate, Trajectory truth) =>
        Assert.Contains(
            reason,
            Assert.Throws<InputException>(() => pairing.Match(estimate, truth)).Message,
            StringComparison.Ordinal);

    private static Trajectory Timed(params double[] times) => new(PoseList.Identities(2, times.Length), Times: times);

    private static Trajectory Numbered(params ulong[] ids) => new(PoseList.Identities(2, ids.Length), ids);
}
