using PoseGraph.Geometry;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class DockingTests
{
    [Theory]
    [InlineData(0.3, 0, 3.14)]
    [InlineData(0.8, 0.1, 2.4)]
    [InlineData(-0.5, -0.6, 0.3)]
    public void OneScanGivesThePanelsCentreAndNormal(double x, double y, double normal)
    {
        var panel = new Pose2(x, y, normal);
        Pose2 seen = new PanelDetector(0).Find(Rig.View(Rig.Flawless, [Docking.PanelAt(panel)]))!.Value.Pose;
        Assert.InRange((seen.Position - panel.Position).Length, 0, 0.01);
        Assert.Equal(0, panel.Between(seen).Theta, 0.005);
    }

    [Fact]
    public void APlainWallIsNoPanel() =>
        Assert.Null(new PanelDetector(0.01).Find(Rig.View(Rig.Thymio, Wall.Chain(new(0.2, -1), new(0.2, 1)))));

    [Theory]
    [InlineData(40, 100, null, true)]
    [InlineData(9000, 50000, null, true)]
    [InlineData(1500, 1900, null, false)]
    [InlineData(1500, 1900, 1700.0, true)]
    public void ThePanelIsToldByItsContrastOrByTheOption(double wall, double panel, double? threshold, bool isFound)
    {
        var robot = new SimulatedRobot(Rig.Thymio, new() { WallIntensity = wall, PanelIntensity = panel });
        PointCloud cloud = Rig.View(robot, [.. Wall.Chain(new(1, -1), new(1, 1)), Docking.PanelAt(new(1, 0, Math.PI))]);
        PanelSighting? seen = new PanelDetector(0.01, threshold).Find(cloud);
        Assert.Equal(isFound, seen is not null);
        Assert.InRange(((seen?.Pose.Position ?? new(1, 0)) - new Point2(1, 0)).Length, 0, 0.02);
    }

    [Theory]
    [InlineData("Thymio")]
    [InlineData("Turtlebot")]
    public void RandomStartsInGeneratedRoomsDock(string robot) =>
        Rig.AssertArrive(
            Enumerable.Range(1, 20)
                .Select(seed => Drive(
                    new Docking(new(Rig.Named(robot), Rig.SlowLidar)), RoomGenerator.Generate(seed, 0.3), seed)));

    [Fact]
    public void APanelBehindTwoPartitionsIsFound()
    {
        Run run = new Docking(Rig.Thymio)
            .Drive(new Arena(WallList.Read(Rig.Sample("room.csv"))), new Pose2(0.5, 0.5, 0), seed: 1);
        Assert.Equal(Outcome.Reached, run.Outcome);
        Assert.InRange((run.End.Position - new Point2(4.7, 2.25)).Length, 0, 0.02);
        Assert.Equal(0, run.End.Theta, double.DegreesToRadians(2));
    }

    [Fact]
    public void TheSearchIsGivenUpWhenThereIsNoPanel()
    {
        Run run = Drive(
            new Docking(Rig.Thymio, SearchDistance: 10), RoomGenerator.Generate(1, 0.3, hasPanel: false), seed: 1);
        Assert.Equal(Outcome.NoPanel, run.Outcome);
        Assert.InRange(run.Distance, 10, 11.5);
    }

    [Fact]
    public void AMazeIsFollowedByDockingPastItsExitOrInItsGoal()
    {
        Maze[] mazes =
        [
            MazeGenerator.Generate(new MazeGrid(3, 3, 0.7, 0.02), 0, seed: 1),
            Rig.MazeOf("o---o---o\n| S   G |\no---o---o"),
        ];
        Run[] runs =
            Array.ConvertAll(mazes, maze => new MazeRace(Rig.Thymio, maze, MazeStrategy.Left, docks: true).Drive(1));
        Rig.AssertArrive(runs);
        Assert.All(runs, run => Assert.NotNull(run.HeadingError));
    }

    private static Run Drive(Docking docking, Arena room, int seed) =>
        docking.Drive(room, docking.RandomStart(room, seed)!.Value, seed);
}
