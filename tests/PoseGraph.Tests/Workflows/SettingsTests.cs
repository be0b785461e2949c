using System.Text;
using PoseGraph.Input;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Tests.Workflows;

public class SettingsTests
{
    [Theory]
    [InlineData("0.01..100:5", new[] { 0.01, 0.1, 1, 10, 100 })]
    [InlineData("8..1:4", new[] { 8.0, 4, 2, 1 })]
    [InlineData("0, 1e-1..1e1:3,7", new[] { 0, 0.1, 1, 10, 7 })]
    [InlineData("1..10:3", new[] { 1, 3.16227766017, 10 })]
    public void ListsAndRangesGiveRoundValues(string text, double[] values) =>
        Assert.Equal(values, Ranges.Values(text.Split(','), Fault));

    [Theory]
    [InlineData("1..10")]
    [InlineData("0..10:3")]
    [InlineData("1..10:1")]
    [InlineData("1..10:2000000000")]
    [InlineData("nan")]
    [InlineData("")]
    public void BadRangesAreRefused(string text) => Assert.Throws<InputException>(() => Ranges.Values([text], Fault));

    [Fact]
    public void RangesInAMatrixMultiply() =>
        Assert.Equal(["1,1,1", "1,1,100", "4,1,1", "4,1,100"], Ranges.Matrices(["1..4:2", "1.0", "1..100:2"], Fault)!);

    [Fact]
    public void GammaRunsFastestAndRepeatsAreDropped() => Assert.Equal(
        [new(1, "1,1,9"), new(2, "1,1,9"), new(1), new(2), new(1, Sigma: "1,1,3"), new(2, Sigma: "1,1,3")],
        SettingGrid.Expand([new SettingGrid([1, 2, 1], ["1,1,9", null], ["1,1,3"], [])]));

    [Theory]
    [InlineData("gamma,omega\n0.5,\"1,1,100\"\n2,\"2.5,2.5,1\"\n")]
    [InlineData("gamma,omega\n0.5,1,1,100\n2,2.5,2.5,1")]
    [InlineData("\uFEFFMy settings\r\n\r\nOmega , Gamma\r\n1 1 100, 0.5\r\n# next\r\n\"[2.5, 2.5, 1]\",2\r\n,\r\n")]
    [InlineData("gamma;omega\n0,5;1,1,100\n2;2,5 2,5 1")]
    [InlineData("γ\tΩ\n0.5\t1;1;100\n2\t2.5,2.5,1")]
    [InlineData("# gamma omega\n0.5 1 1 100\n2 2.5,2.5,1")]
    [InlineData("omega_theta,omega_x,omega_y,gamma\n100,1,1,0.5\n1,2.5,2.5,2")]
    [InlineData("| gamma | omega |\n|---|---|\n| 0.5 | 1,1,100 |\n| 2 | 2.5,2.5,1 |")]
    [InlineData("file,gamma,omega,converged\na,0.5,1 1 100,true\na,2,2.5 2.5 1,true\nb,2,2.5 2.5 1,true")]
    public void EveryLayoutGivesTheSameSettings(string text) =>
        Assert.Equal([new(0.5, "1,1,100"), new(2, "2.5,2.5,1")], SettingGrid.Expand(Read(text)));

    [Fact]
    public void BlankCellsTakeTheUsualLists()
    {
        var usual = new SettingGrid([3, 4], ["5,5,5"], [], []);
        SettingGrid[] rows = Read("name,gamma,sigma,omega_loop\nloose,,1 1 2,\nwide,1..100:2,,7 7 7");

        Assert.Equal(
            [
                new(3, Sigma: "1,1,2", Name: "loose"), new(4, Sigma: "1,1,2", Name: "loose"),
                new(1, "5,5,5", LoopOmega: "7,7,7", Name: "wide"), new(100, "5,5,5", LoopOmega: "7,7,7", Name: "wide"),
            ],
            SettingGrid.Expand(rows.Select(row => row.Or(usual))));
    }

    [Theory]
    [InlineData("1,1,1,100", "settings:1: no column of weights")]
    [InlineData("gamma,omega", "no settings")]
    [InlineData("gamma\n1\nten", "settings:3: 'ten' is neither")]
    [InlineData("omega,gamma\n1,1,100,2", "settings:2: this row has 4 cells")]
    [InlineData("gamma,omega\n0,5,1,1,100", "settings:2: a matrix has 4 numbers")]
    [InlineData("gamma,omega,sigma\n1,1 1 1,1 1 1", "both omega and sigma")]
    [InlineData("gamma,name\n\"1,200\",a", "decimals or for thousands")]
    [InlineData("gamma;name\n0,5;a\n1.200;b", "settings:3: the mark")]
    [InlineData("gamma;name\n1 200;b", "'1 200' is neither")]
    [InlineData("name,gamma\n\"two\nlines\",3", "settings:2: a quote is not closed")]
    [InlineData("gamma,gamma\n1,2", "two columns")]
    [InlineData("gamma,omgea\n1,1 1 1", "'omgea' is ignored")]
    public void FaultsNameTheirLine(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    private static InputException Fault(string problem, string remedy) => new(problem, remedy);

    private static SettingGrid[] Read(string text) =>
        SettingsReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "settings", new Diagnostics(strict: true));
}
