namespace PoseGraph.Robotics.Wheels;

/// <summary>A number for each wheel. Positive drives the robot forward.</summary>
internal readonly record struct WheelPair(double Left, double Right)
{
    public static WheelPair operator *(double scale, WheelPair pair) => new(scale * pair.Left, scale * pair.Right);

    public static WheelPair operator +(WheelPair one, WheelPair other) =>
        new(one.Left + other.Left, one.Right + other.Right);
}
