using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping.Tests;

public sealed class CorrelativeSearchTests
{
    private const double Cell = 0.1;

    [Fact]
    public void BranchAndBoundFindsTheScoreThatTryingEveryShiftFinds()
    {
        RecordedScan[] scans = Scene.Ring(laps: 0.1).Record();
        var grid = new ScoreGrid(Cell);
        grid.Draw([(PointCloud.Of(scans[0].Scan, Cell), Pose2.Identity)]);
        foreach (RecordedScan scan in scans.Where((_, index) => index % 9 == 0))
        {
            PointCloud cloud = PointCloud.Of(scan.Scan, Cell);
            double best = Enumerable.Range(0, 41 * 41).Max(shift => ScoreAt(shift % 41 - 20, shift / 41 - 20));
            var window = new SearchWindow(new Pose2(1, 0, 0), new Point2(2.99, 2.99), 0);
            Assert.Equal(best, new CorrelativeSearch(grid, cloud, window).Best(-1)!.Value.Score, 1e-9);

            double ScoreAt(int x, int y) => cloud.Points
                .Select(point => grid.ToCells(point.Position + new Point2(1, 0)))
                .Average(at => grid.Level(0)[((int)at.Y + y) * ScoreGrid.Side + (int)at.X + x] - ScoreGrid.Unknown)
                / (ScoreGrid.Wall - ScoreGrid.Unknown);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ACorridorHasRivalPeaksAndACornerHasNone(bool isCorridor)
    {
        Scene scene = isCorridor ? Scene.Corridor() : Scene.Ring(laps: 0.1);
        PointCloud[] clouds = [.. scene.Record().Take(30).Select(recorded => PointCloud.Of(recorded.Scan, Cell))];
        var grid = new ScoreGrid(Cell);
        grid.Draw([.. clouds.Zip(scene.Truth)]);
        var search = new CorrelativeSearch(grid, clouds[2], new SearchWindow(default, new Point2(2, 2), 0.5));
        Assert.Equal(isCorridor, search.Exceeds(search.Best(0.5)!.Value.Score - 0.1));
    }
}
