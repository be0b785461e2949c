using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Logs;

/// <summary>What the wheel columns count from.</summary>
internal enum TickCount
{
    /// <summary>The row before.</summary>
    Delta,

    /// <summary>Any fixed start.</summary>
    Absolute,
}

/// <summary>What the user says of a wheel log. Whatever is null is taken from the file.</summary>
internal sealed record WheelFormat
{
    /// <summary>A header name or a number from 1 for each of <see cref="WheelColumns.Roles"/> that is given.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>What messages call the option that gives <see cref="Columns"/>.</summary>
    public string ColumnsOption { get; init; } = "--columns";

    public RobotModel? Robot { get; init; }

    public double? LeftRadius { get; init; }

    public double? RightRadius { get; init; }

    public double? Track { get; init; }

    /// <summary>One of <see cref="WheelUnits"/>.</summary>
    public string? WheelUnit { get; init; }

    public TickCount? Ticks { get; init; }

    public double? TicksPerTurn { get; init; }

    /// <summary>Metres rolled in one tick.</summary>
    public double? TickLength { get; init; }

    /// <summary>The width of an absolute counter.</summary>
    public int? CounterBits { get; init; }

    public string? TimeUnit { get; init; }

    /// <summary>The seconds between rows, for a log without a clock.</summary>
    public double? Period { get; init; }

    /// <summary>The unit of the true x and y.</summary>
    public string? LengthUnit { get; init; }

    /// <summary>The unit of the true θ.</summary>
    public string? AngleUnit { get; init; }

    public static IEnumerable<string> WheelUnits =>
        ["ticks", .. Units.Angle.Names, .. Units.Length.Names, .. Units.TurnRate.Names, .. Units.Speed.Names];
}
