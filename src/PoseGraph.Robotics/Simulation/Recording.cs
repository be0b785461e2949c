using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>Every cycle of a run. Entry 0 of each list is the start.</summary>
internal sealed record Recording(Robot Robot, Arena Arena, int Seed)
{
    public SimulatedLidar Lidar { get; init; } = new();

    /// <summary>The radians counted by the encoders since the cycle before.</summary>
    public List<WheelPair> Turns { get; init; } = [];

    public List<Pose2> Truth { get; } = [];

    /// <summary>Where the robot believed itself to be.</summary>
    public List<Pose2> Estimate { get; init; } = [];

    /// <summary>How sure the robot was, at some of the cycles.</summary>
    public List<Snapshot> Snapshots { get; init; } = [];

    public double[] Times => [.. Enumerable.Range(0, Truth.Count).Select(TimeOf)];

    public Trajectory TruePath => new(PoseList.Of([.. Truth]), Times: Times);

    /// <summary>
    /// The time of a cycle in seconds. Dividing gives the nearest double to the decimal, which multiplying does not.
    /// </summary>
    public static double TimeOf(int cycle) => cycle / (1 / Robot.Cycle);

    public void Add(WheelPair turns, Pose2 truth, Pose2 estimate)
    {
        Turns.Add(turns);
        Truth.Add(truth);
        Estimate.Add(estimate);
    }

    /// <summary>
    /// The scans that the controller got. They would fill memory, so they are made again from the seed.
    /// </summary>
    public ScanLog Scans()
    {
        var scanner = new Scanner(new SimulatedRobot(Robot, Lidar), Arena, Seed);
        return new ScanLog([.. Truth.Select((pose, cycle) => scanner.Advance(cycle, pose)).OfType<LidarScan>()]);
    }
}
