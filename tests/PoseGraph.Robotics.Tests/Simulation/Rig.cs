using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

/// <summary>Robots, worlds and controllers for the simulator's tests.</summary>
internal static class Rig
{
    public static Robot Thymio => Robot.Of(RobotModel.Thymio);

    public static Robot Flawless => Thymio with { Slip = 0, LidarNoise = 0, Latency = 0 };

    public static Robot Named(string model) => Robot.Of(Enum.Parse<RobotModel>(model));

    /// <summary>A lidar whose sweep takes a whole turn, comes late and loses a tenth of its beams.</summary>
    public static SimulatedLidar SlowLidar => new() { ScanTime = 0.2, Latency = 0.1, Dropped = 0.1 };

    public static Simulator Start(SimulatedRobot robot, Arena arena, Pose2 pose = default, bool records = false) =>
        new(robot, arena, pose, seed: 1, records);

    /// <summary>Drives by a script from where the robot stands.</summary>
    public static Outcome Drive(this Simulator simulator, Script script, double seconds) =>
        simulator.Drive(new Pilot(Thymio, script, simulator.Truth), simulator.Truth, seconds);

    public static PointCloud View(SimulatedRobot robot, IEnumerable<Wall> walls) =>
        PointCloud.AtRest(new Scanner(robot, new Arena(walls), seed: 1).Scan(Pose2.Identity));

    public static Table TableOf(string text) => Table.Of(Encoding.UTF8.GetBytes(text), "in.csv");

    public static Table Sample(string name) => TableOf(File.ReadAllText(Repository.File($"data/{name}")));

    public static Maze MazeOf(string text, double? cellSize = null, double? thickness = null) => MazeReader
        .Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "in.txt", cellSize, thickness)
        .Complete(null, null, null, new Diagnostics());

    public static void AssertArrive(IEnumerable<Run> runs) =>
        Assert.All(runs, run => Assert.Equal((run.Seed, Outcome.Reached), (run.Seed, run.Outcome)));
}

/// <summary>Never concludes.</summary>
internal sealed class Script(Func<Senses, Twist> step) : IController
{
    public Outcome? Conclusion => null;

    public Twist Step(in Senses senses) => step(senses);
}
