using PoseGraph.Search;

namespace PoseGraph.Tests.Search;

public class MinimaTallyTests
{
    [Theory]
    [InlineData("11111", false)]
    [InlineData("111111", true)]
    [InlineData("1231111", false)]
    [InlineData("12311111", true)]
    [InlineData("2222222221", false)]
    [InlineData("22222222221", true)]
    [InlineData("123456712345611111", false)]
    public void ATallyIsCompleteOnceItsMinimaAreWellKnown(string costs, bool isComplete)
    {
        var tally = new MinimaTally();
        foreach ((int index, char cost) in costs.Index())
        {
            tally.Add((cost - '0') * (1 + 1e-6 * index));
        }
        Assert.Equal(isComplete, tally.IsComplete);
    }
}
