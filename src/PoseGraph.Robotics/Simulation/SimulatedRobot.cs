using PoseGraph.Robotics.Navigation;

namespace PoseGraph.Robotics.Simulation;

/// <summary>The traits of the simulated lidar that no controller is told.</summary>
internal sealed record SimulatedLidar
{
    /// <summary>The seconds that one sweep takes, from 0 to the time between two scans.</summary>
    public double ScanTime { get; init; }

    /// <summary>The seconds from the end of a sweep until the controller gets it.</summary>
    public double Latency { get; init; }

    /// <summary>
    /// The share of beams that get no return for no reason. Null is 1%, or none for a lidar without noise.
    /// </summary>
    public double? Dropped { get; init; }

    /// <summary>The intensity of a wall that is met head on.</summary>
    public double WallIntensity { get; init; } = 1500;

    /// <summary>The same for a reflector.</summary>
    public double PanelIntensity { get; init; } = 6000;

    public double DroppedShare(double noise) => Dropped ?? (noise > 0 ? 0.01 : 0);
}

/// <summary>
/// A simulated robot: its data sheet, which its controller may read, and what only the simulator knows.
/// </summary>
internal sealed record SimulatedRobot(Robot Sheet, SimulatedLidar Lidar)
{
    public bool HasGyroscope { get; init; }

    /// <summary>A robot with the usual lidar.</summary>
    public static implicit operator SimulatedRobot(Robot sheet) => new(sheet, new SimulatedLidar());
}
