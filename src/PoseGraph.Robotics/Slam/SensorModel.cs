using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>The standard deviations of the odometry and of the sightings.</summary>
/// <param name="Speed">The error of the distance driven in one second, in m/√s.</param>
/// <param name="TurnRate">The error of the angle turned in one second, in rad/√s.</param>
/// <param name="Range">The error of a range, in metres.</param>
/// <param name="Bearing">The error of a bearing, in radians.</param>
internal sealed record SlamNoise(
    double Speed = 0.01, double TurnRate = 0.05, double Range = 0.15, double Bearing = 0.03)
{
    /// <summary>The further error of the heading that comes with turning, in rad/√rad.</summary>
    public double TurnSlip { get; init; }

    /// <summary>This noise with some of its four standard deviations multiplied.</summary>
    public SlamNoise Times(double factor, Unknowns parts = Unknowns.Noise) => this with
    {
        Speed = parts.HasFlag(Unknowns.SpeedNoise) ? factor * Speed : Speed,
        TurnRate = parts.HasFlag(Unknowns.TurnNoise) ? factor * TurnRate : TurnRate,
        Range = parts.HasFlag(Unknowns.RangeNoise) ? factor * Range : Range,
        Bearing = parts.HasFlag(Unknowns.BearingNoise) ? factor * Bearing : Bearing,
    };
}

/// <summary>The systematic errors of odometry, which reads the true velocity times a scale, plus a bias.</summary>
/// <param name="Scale">The factors on the speed and on the turn rate.</param>
/// <param name="Bias">What is added to them, in m/s and rad/s.</param>
/// <param name="Delay">The seconds by which the robot follows its odometry, as it does commanded velocities.</param>
internal sealed record OdometryCalibration(Twist Scale, Twist Bias, double Delay)
{
    public static OdometryCalibration None { get; } = new(new Twist(1, 1), default, 0);

    /// <summary>The true velocity behind a measured one.</summary>
    public Twist Corrected(Twist measured) =>
        new((measured.Speed - Bias.Speed) / Scale.Speed, (measured.TurnRate - Bias.TurnRate) / Scale.TurnRate);
}

/// <summary>The systematic errors of a range.</summary>
/// <param name="Offset">The metres by which every range is too long.</param>
/// <param name="Foreshortening">
/// How ranges shrink away from straight ahead. It is 0 for a true range, and about 1 for a camera that gives the depth.
/// </param>
internal readonly record struct RangeCalibration(double Offset, double Foreshortening)
{
    /// <summary>A true metre at a bearing over a measured one.</summary>
    public double StretchAt(double bearing) => Math.Exp(Foreshortening * (1 - Math.Cos(bearing)));

    /// <summary>The offset never takes more than half of a range, so that the range stays positive.</summary>
    public Sighting Corrected(Sighting sighting) => sighting with
    {
        Range = Math.Max(sighting.Range - Offset, sighting.Range / 2) * StretchAt(sighting.Bearing),
    };
}

/// <summary>All that the methods assume about the sensors.</summary>
internal sealed record SensorModel(SlamNoise Noise, OdometryCalibration Calibration)
{
    public RangeCalibration Ranges { get; init; }

    /// <summary>
    /// How many sightings of a landmark in a row tell as much as one independent range. It is 1 for white noise.
    /// </summary>
    public double RangeRedundancy { get; init; } = 1;

    /// <summary>The same for a bearing.</summary>
    public double BearingRedundancy { get; init; } = 1;

    /// <summary>How many times larger the rare errors are than a Gaussian of this noise would have them.</summary>
    public double TailFactor { get; init; } = 1;

    /// <summary>
    /// The noise that gives correlated sightings their due weight when they are taken as independent.
    /// </summary>
    public SlamNoise EffectiveNoise => Noise with
    {
        Range = Noise.Range * Math.Sqrt(RangeRedundancy),
        Bearing = Noise.Bearing * Math.Sqrt(BearingRedundancy),
    };
}

/// <summary>The parts of a <see cref="SensorModel"/> that are to be estimated from the log.</summary>
[Flags]
internal enum Unknowns
{
    None = 0,
    SpeedNoise = 1,
    TurnNoise = 2,
    RangeNoise = 4,
    BearingNoise = 8,
    Scale = 16,
    Bias = 32,
    Delay = 64,
    Ranges = 128,
    Noise = SpeedNoise | TurnNoise | RangeNoise | BearingNoise,
    All = Noise | Scale | Bias | Delay | Ranges,
}
