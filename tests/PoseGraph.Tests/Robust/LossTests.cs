namespace PoseGraph.Tests.Robust;

public class LossTests
{
    /// <summary>The weights as their papers give them, for a width of 4 in units of cost.</summary>
    [Theory]
    [InlineData("Huber", 1, 1)]
    [InlineData("Huber", 100, 2 / 10.0)]
    [InlineData("Cauchy", 12, 1 / (1 + 12 / 4.0))]
    [InlineData("Dcs", 3, 1)]
    [InlineData("Dcs", 12, 8 / 16.0 * (8 / 16.0))]
    public void TheSlopeIsThePublishedWeight(string kind, double square, double weight) =>
        Assert.Equal(weight, new Loss(Enum.Parse<LossKind>(kind), 4).Apply(square).Slope, 1e-12);

    [Fact]
    public void EveryCostIsTheIntegralOfItsSlopeAndEverySlopeOfItsBend()
    {
        const double Step = 1e-3;
        foreach (LossKind kind in Enum.GetValues<LossKind>())
        {
            var loss = new Loss(kind, 4);
            (double cost, double slope) = (0, 1);
            for (int step = 0; step < 30_000; step++)
            {
                (_, double rise, double bend) = loss.Apply((step + 0.5) * Step);
                (cost, slope) = (cost + rise * Step, slope + bend * Step);
            }

            Assert.Equal(cost, loss.Apply(30).Cost, 1e-6);
            Assert.Equal(slope, loss.Apply(30).Slope, 1e-6);
        }
    }
}
