using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class MazeRaceTests
{
    private const string Island = """
        o---o---o---o
        |           |
        o   o---o   o
        |   | G |   |
        o   o   o   o
        | S         |
        o---o---o---o
        """;

    [Theory]
    [InlineData("Left", "Thymio", 0.7, 0.02, 0.1)]
    [InlineData("Right", "Turtlebot", 0.7, 0.02, 0.1)]
    [InlineData("Explore", "Turtlebot", 0.7, 0.02, 0.1)]
    [InlineData("Explore", "Thymio", 0.18, 0, 0.1)]
    [InlineData("Left", "Thymio", 0.7, 0.3, 0.1)]
    [InlineData("Explore", "Thymio", 0.7, 0.55, 0.1)]
    [InlineData("Explore", "Thymio", 0.7, 0.02, 0.5)]
    public void GeneratedMazesAreSolved(
        string strategy, string robot, double cellSize, double thickness, double latency) =>
        Rig.AssertArrive(Enumerable.Range(1, 6).Select(seed => new MazeRace(
            Rig.Named(robot) with { Latency = latency },
            MazeGenerator.Generate(new MazeGrid(5, 4, cellSize, thickness), 0.1, seed),
            Enum.Parse<MazeStrategy>(strategy)).Drive(seed)));

    [Theory]
    [InlineData("uk2010follower", "Left", "Reached")]
    [InlineData("uk2010follower", "Right", "Reached")]
    [InlineData("apec2018", "Explore", "Reached")]
    [InlineData("japan2019", "Explore", "Reached")]
    [InlineData("japan2019", "Left", "Circling")]
    public void ContestMazesEndAsTheyShould(string name, string strategy, string outcome)
    {
        Maze maze = Rig.MazeOf(File.ReadAllText(Repository.PublicData($"data/mazes/{name}.txt")));
        Assert.Equal(
            outcome, new MazeRace(Rig.Thymio, maze, Enum.Parse<MazeStrategy>(strategy)).Drive(1).Outcome.ToString());
    }

    [Theory]
    [InlineData("Left", "Circling")]
    [InlineData("Right", "Circling")]
    [InlineData("Explore", "Reached")]
    public void OnlyTheExplorerReachesAGoalOnAnIsland(string strategy, string outcome)
    {
        Run run = new MazeRace(Rig.Thymio, Rig.MazeOf(Island), Enum.Parse<MazeStrategy>(strategy)).Drive(1);
        Assert.Equal(outcome, run.Outcome.ToString());
    }

    [Fact]
    public void PostsAloneKeepTheEstimateRightInAnOpenField()
    {
        string edge = "o" + string.Concat(Enumerable.Repeat("---o", 16)), posts = edge.Replace('-', ' ');
        string rows = string.Join($"\n{posts}\n", Enumerable.Repeat($"|{new string(' ', 63)}|", 16));
        var race = new MazeRace(Rig.Thymio, Rig.MazeOf($"{edge}\n{rows}\n{edge}"), MazeStrategy.Explore);
        Run[] runs = [.. Enumerable.Range(1, 3).Select(seed => race.Drive(seed))];
        Rig.AssertArrive(runs);

        // Beside the outer wall posts are not used, and the estimate drifts along it by up to a centimetre.
        Assert.All(runs, run => Assert.InRange(run.PoseError, 0, 0.012));
    }

    [Fact]
    public void StrayPointsDoNotMoveTheEstimateAlongACorridor()
    {
        var corridor = new Arena([.. Wall.Chain(new(-9, 0), new(9, 0)), .. Wall.Chain(new(-9, 0.7), new(9, 0.7))]);
        var pose = new Pose2(0.1, 0.35, 0);
        LidarScan scan = new Scanner(Rig.Flawless, corridor, seed: 1).Scan(pose);

        // One point looks like a post between two lost beams, and another like a wall across the corridor.
        scan.Ranges[270] += 0.2;
        scan.Ranges[88] = scan.Ranges[92] = double.PositiveInfinity;
        var filter = new MotionFilter(pose, Rig.Thymio.FilterNoise, Covariances.Diagonal(4e-4, 1e-6, 1e-6));
        new GridTracker(Rig.Thymio, new MazeGrid(9, 1, 0.7, 0)).Correct(filter, PointCloud.AtRest(scan));
        Assert.Equal(0.1, filter.Pose.X, 1e-3);
    }

    [Fact]
    public void TheCountOfCellsSurvivesALongBlankCorridor()
    {
        string edge = "o" + string.Concat(Enumerable.Repeat("---o", 60));
        Maze maze = Rig.MazeOf($"{edge}\n| S {new string(' ', 232)}  G |\n{edge}", cellSize: 0.18);
        var race = new MazeRace(Rig.Thymio, maze, MazeStrategy.Left);
        Rig.AssertArrive(Enumerable.Range(1, 12).Select(seed => race.Drive(seed)));
    }

    [Fact]
    public void TheExplorerSaysWhenThereIsNoWay() => Assert.Equal(
        Outcome.NoWay,
        new MazeRace(Rig.Thymio, Rig.MazeOf(Island.Replace("o   o   o   o", "o   o---o   o")), MazeStrategy.Explore)
            .Drive(1).Outcome);

    [Theory]
    [InlineData("Left", -1)]
    [InlineData("Right", 1)]
    public void TheHandsTurnOppositeWaysInADeadEnd(string strategy, int sign)
    {
        Maze maze = Rig.MazeOf("o---o\n|   |\no   o\n| S |\no   o\n| G |\no---o");
        List<Pose2> path =
            new MazeRace(Rig.Thymio, maze, Enum.Parse<MazeStrategy>(strategy)).Drive(1, records: true).Recording!.Truth;
        Assert.Equal(sign * Math.PI, path.Zip(path.Skip(1), (from, to) => from.Between(to).Theta).Sum(), 0.2);
    }

    [Fact]
    public void AMazeWithoutLoopsIsATreeWithOneExit()
    {
        Maze maze = MazeGenerator.Generate(new MazeGrid(7, 5, 0.7, 0.02), 0, seed: 9);
        Cell[] cells = [.. maze.Grid.Cells.Where(maze.Grid.IsInside)];
        Assert.All(cells, cell => Assert.NotEmpty(maze.Sides.ShortestWay(cell, maze.Goals)));
        Assert.Equal(2 * 34 + 1, cells.Sum(cell => Compasses.All.Count(side => !maze.Sides[cell, side])));
    }

    [Theory]
    [InlineData(0.25, 0.15, true)]
    [InlineData(0.55, 0.15, true)]
    [InlineData(0.35, 0.4, false)]
    [InlineData(0.85, 0, false)]
    public void ASideIsShutUnlessTheRobotFitsThrough(double distance, double gap, bool isShut)
    {
        Wall[] left =
        [
            .. Wall.Chain(new(-1, distance), new(-gap / 2, distance)),
            .. Wall.Chain(new(gap / 2, distance), new(1, distance)),
        ];
        Sides sides = new Corridor(Rig.Thymio, new MazeGrid(1, 1, 0.7, 0.02)).SidesOf(Rig.View(Rig.Thymio, left), 0);
        Assert.Equal(new Sides(Front: false, isShut, Back: false, Right: false), sides);
    }

    [Theory]
    [InlineData("Left", "Thymio")]
    [InlineData("Explore", "Turtlebot")]
    public void FlawedMazesAreSolvedWithASlowLidar(string strategy, string robot) =>
        Rig.AssertArrive(Enumerable.Range(1, 6).Select(seed => new MazeRace(
            new SimulatedRobot(Rig.Named(robot), Rig.SlowLidar),
            MazeGenerator.Generate(new MazeGrid(5, 4, 0.7, 0.02), 0, seed),
            Enum.Parse<MazeStrategy>(strategy))
        { Flaws = new MazeFlaws(0.25, 0.07, 0.1) }.Drive(seed)));

    [Fact]
    public void AListOfFlawedWallsIsReadAsItsPlan() => Assert.All(Enumerable.Range(1, 10), seed =>
    {
        Maze plan = MazeGenerator.Generate(new MazeGrid(5, 4, seed % 2 == 0 ? 0.7 : 1, 0.02), 0, seed);
        using var text = new MemoryStream();
        WallList.Write(text, new MazeFlaws(0.2, 0.05, 0.08).Build(plan, seed).Walls);
        Maze read = Rig.MazeOf(System.Text.Encoding.UTF8.GetString(text.ToArray()));
        Assert.Equal((5, 4), (read.Grid.Columns, read.Grid.Rows));
        Assert.Equal(plan.Sides.ShortestWay(default, plan.Goals), read.Sides.ShortestWay(default, read.Goals));
    });

    [Theory]
    [InlineData("Explore")]
    [InlineData("Right")]
    public void AMazeOfUnknownSizeIsLeft(string strategy) => Rig.AssertArrive(Enumerable.Range(1, 4).Select(seed =>
    {
        var runner = MazeRunner.Leaving(Rig.Thymio, 0.7, 0.02, Enum.Parse<MazeStrategy>(strategy));
        var pilot = new Pilot(Rig.Thymio, runner, Pose2.Identity, MazeRunner.StartCovariance(0.7));
        Maze maze = MazeGenerator.Generate(new MazeGrid(4, 4, 0.7, 0.02), 0.1, seed);
        return new MazeRace(Rig.Thymio, maze, default).Drive(seed, external: pilot);
    }));

    [Fact]
    public void ATurnPassesThroughItsStatesToAMultipleOfNinetyDegrees()
    {
        Robot robot = Rig.Flawless with { Latency = 0.1 };
        var turn = new Turn(robot);
        var states = new List<TurnState>();
        Simulator simulator = Rig.Start(robot, new Arena([]), new Pose2(0, 0, 0.3));
        turn.BeginQuarters(0.3, 1);
        simulator.Drive(new Script(Step), 5);
        Assert.Equal([TurnState.Starting, TurnState.Turning, TurnState.Finishing, TurnState.Ended], states.Distinct());
        Assert.Equal(Math.PI / 2, simulator.Truth.Theta, 0.02);

        Twist Step(Senses senses)
        {
            states.Add(turn.State);
            return turn.Step(senses.Filter);
        }
    }

    [Fact]
    public void WithoutTheLidarsCorrectionsTheWheelsWouldLeaveTheCorridor()
    {
        Maze maze = MazeGenerator.Generate(new MazeGrid(6, 6, 0.7, 0.02), 0, seed: 2);
        Run run = new MazeRace(Rig.Thymio, maze, MazeStrategy.Left).Drive(2, records: true);
        Recording log = run.Recording!;
        Pose2[] reckoned = new WheelLog(log.Robot.Drive, log.Times, [.. log.Turns]).DeadReckon(log.Truth[0]);
        Assert.InRange(
            reckoned.Zip(log.Truth, (guess, truth) => (guess.Position - truth.Position).Length).Max(), 0.35, 100);
        Assert.InRange(run.PoseError, 0, 0.01);
        Assert.InRange(run.Clearance, 0.24, 0.285);
    }
}
