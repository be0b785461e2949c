using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>What the wheels of a robot did, a row a cycle.</summary>
/// <param name="Drive">The geometry that the robot is believed to have.</param>
/// <param name="Times">In seconds, never falling.</param>
/// <param name="Turns">Radians turned by each wheel since the row before. The first row's are not used.</param>
/// <param name="Truth">The true pose at each row, where it is known.</param>
internal sealed record WheelLog(DifferentialDrive Drive, double[] Times, WheelPair[] Turns, Pose2[]? Truth = null)
{
    public int Count => Times.Length;

    /// <summary>The pose at each row by the wheels alone.</summary>
    public Pose2[] DeadReckon(Pose2 start)
    {
        var poses = new Pose2[Count];
        for (int row = 0; row < Count; row++)
        {
            poses[row] = row == 0 ? start : poses[row - 1] * Drive.Step(Turns[row]);
        }

        return poses;
    }
}
