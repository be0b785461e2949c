using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class MazeReaderTests
{
    private const string Drawn = """
        o---o---o---o
        |         G |
        o   o---o   o
        | S |       |
        o---o---o---o
        """;

    public static TheoryData<string> Spellings =>
    [
        Drawn,
        Drawn.Replace('o', '+'),
        Drawn.Replace(' ', '\u00A0'),
        Drawn.Replace('-', '–').ToLowerInvariant(),
        Drawn.Replace("\n", "  \r\n\r\n"),
        "    " + Drawn.Replace("\n", "\n    "),
        Drawn.Replace("|         G", "|\t  G"),
        $"Final of 2019 - on one table.\n\n```\n{Drawn}\n```\nor so they say\n",
        "+--+--+--+\n|      G |\n+  +--+  +\n|S |     |\n+--+--+--+",
    ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void ADrawingIsReadHoweverItWasSaved(string text)
    {
        Maze maze = Rig.MazeOf(text);
        Assert.Equal(
            (new MazeGrid(3, 2, 0.7, 0.02), new Cell(0, 0), Compass.North), (maze.Grid, maze.Start, maze.Heading));
        Assert.Equal([new Cell(2, 1)], maze.Goals);
        Segment[] expected =
        [
            new(new(0, 0), new(2.1, 0)), new(new(0.7, 0.7), new(1.4, 0.7)), new(new(0, 1.4), new(2.1, 1.4)),
            new(new(0, 0), new(0, 1.4)), new(new(0.7, 0), new(0.7, 0.7)), new(new(2.1, 0), new(2.1, 1.4)),
        ];
        Assert.Equal(expected.Select(axis => new Wall(axis, 0.02)), maze.Walls);
    }

    [Theory]
    [InlineData("o   o---o   o", "o   o- -o   o", "in.txt:3: column 6 holds '- -'")]
    [InlineData("o   o---o   o", "o   o---o", "in.txt:3: column 13")]
    [InlineData("o   o---o   o\n", "", "in.txt:3: column 1 holds '|'")]
    [InlineData("| S |       |", "| S  |      |", "in.txt:4: column 6 holds '|  '")]
    [InlineData("| S |       |", "| S |       |   |", "in.txt:4: this line is wider")]
    [InlineData("| S |       |", "| S | X     |", "in.txt:4: column 6 holds ' X '")]
    [InlineData("G", "S", "in.txt:4: there is a second start")]
    [InlineData("|\no---o---o---o", "|", "in.txt:4: the maze ends without")]
    [InlineData("o---o---o---o\n|", "|", "in.txt:1: the maze does not start")]
    [InlineData("o---o---o---o\n|", "o---o--o---o\n|", "in.txt:1: the posts of the top line")]
    public void AFaultInADrawingIsNamed(string good, string bad, string message) =>
        Assert.StartsWith(message, Assert.Throws<InputException>(() => Rig.MazeOf(Drawn.Replace(good, bad))).Message);

    [Fact]
    public void WithNoGoalOrExitTheMiddleIsTheGoalAndALonePostStands()
    {
        Maze maze = Rig.MazeOf("o---o---o\n|       |\no   o   o\n|       |\no---o---o");
        Assert.Equal(4, maze.Goals.Length);
        Assert.Equal(0.09, new Arena(maze.Walls).ClearanceAt(new Point2(0.6, 0.7)), 1e-12);
    }

    [Fact]
    public void TheEntranceIsShutWhenThereIsAnExit()
    {
        Maze maze = Rig.MazeOf("o---o---o\n|\no   o---o");
        Assert.Equal([new Cell(2, 0)], maze.Finishes);
        Assert.Equal(0, new Arena(maze.Walls).ClearanceAt(new Point2(0.35, 0)));
    }

    [Fact]
    public void AWallListGivesItsOwnGridAndHasNoThickness()
    {
        Maze maze = Rig.MazeOf("x1,y1,x2,y2\n1,1,2.5,1\n1,2,1,1\n1,2,2.5,2\n2.5,2,2.5,1.5\n1.51,1,1.5,1.49");
        Assert.Equal(new MazeGrid(3, 2, 0.5, 0, new Point2(1, 1)), maze.Grid);
        Assert.True(maze.Sides[new Cell(0, 0), Compass.East]);
        Assert.Equal([new Cell(3, 0)], maze.Finishes);
    }

    [Theory]
    [InlineData("0,0,1.4,0\n0,0,0,1.4\n0,0,0.7,0.7", "in.txt:3: this wall is not on a grid of 0.7 m")]
    [InlineData("0,0,1.4,0\n0,0,0,1.4\n1,1,1,1", "in.txt:3: this wall starts and ends at the same point")]
    [InlineData("0,0,1.4,0,0\n0,0,0,1.4,-1", "in.txt:2: column 5 holds '-1'")]
    [InlineData("0,0,1.4,0\n0,0,0,1400", "in.txt:2: column 4 is over 1000 m")]
    [InlineData("x1,y1,x2,y2\n0,0,1.4,0\n#VALUE!,0,0,1.4\n0,0,0,1.4", "in.txt:3: column 1 (x1) holds '#VALUE!'")]
    [InlineData("0,0,1.4,0", "in.txt: these walls enclose no cell")]
    public void AFaultInAWallListIsNamed(string text, string message) =>
        Assert.StartsWith(message, Assert.Throws<InputException>(() => Rig.MazeOf(text)).Message);

    [Fact]
    public void WallsTakeUnitsAndOptionalColumns() => Assert.Equal(
        [new Wall(new(new(0, 0), new(1, 0)), 0.05, false, 2), new Wall(new(new(0, 0), new(0, 2)), 0.1, true, 3)],
        WallList.Read(
            Rig.TableOf("reflective;x1 [mm];y1 [mm];x2 [mm];y2 [mm];thickness\nno;0;0;1000;0;50\nyes;0;0;0;2000;"),
            0.1));

    [Theory]
    [InlineData("0.5 1\n2 3")]
    [InlineData("1,0.5,1\n2,2,3")]
    [InlineData("A,0.5,1\nB,2,3")]
    [InlineData("name,y [cm],x [cm]\nA,100,50\nB,300,200")]
    public void PointsMayHaveLabels(string text) =>
        Assert.Equal([new Point2(0.5, 1), new Point2(2, 3)], PointList.Read(Rig.TableOf(text)).Points);

    [Fact]
    public void ASumBelowThePointsIsRefused() => Assert.StartsWith(
        "in.csv:4: column 1 (id) holds 'Total'",
        Assert.Throws<InputException>(() => PointList.Read(Rig.TableOf("id,x,y\n1,1,2\n2,3,4\nTotal,4,6"))).Message);
}
