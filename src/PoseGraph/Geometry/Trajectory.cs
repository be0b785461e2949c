using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph;

/// <summary>
/// Poses in the order travelled, perhaps with ids and times. It never changes. Its extension members load, save and
/// compare it.
/// </summary>
public sealed class Trajectory
{
    /// <summary>Takes the arrays as they are, with no copy and no check.</summary>
    internal Trajectory(PoseList Poses, ulong[]? Ids = null, double[]? Times = null)
    {
        this.Poses = Poses;
        this.Ids = Ids;
        this.Times = Times;
    }

    /// <summary>The number of poses.</summary>
    public int Count => Poses.Count;

    /// <summary>2 or 3.</summary>
    public int Dimension => Poses.Dimension;

    /// <summary>The id of each pose, rising. It is null if the poses have no ids.</summary>
    public IReadOnlyList<ulong>? PoseIds => Ids?.AsReadOnly();

    /// <summary>The time of each pose in seconds. It is null if the poses have no times.</summary>
    public IReadOnlyList<double>? Timestamps => Times?.AsReadOnly();

    /// <summary>The faults that were worked round when this was read from a file.</summary>
    public IReadOnlyList<Fault> Warnings { get; private init; } = [];

    /// <summary>Messages call it this.</summary>
    internal string Name { get; init; } = "the trajectory";

    internal PoseList Poses { get; }

    internal ulong[]? Ids { get; }

    internal double[]? Times { get; }

    /// <summary>If not, the source gave positions only, and every pose faces along x.</summary>
    internal bool HasOrientations { get; init; } = true;

    /// <summary>Whether id n stands for line n, counted from 0, of a file that has neither ids nor times.</summary>
    internal bool IdsAreFrames { get; init; }

    /// <summary>Makes a path in the plane from a copy of the poses.</summary>
    /// <exception cref="InputException">A number is not finite.</exception>
    public static Trajectory FromPoses(IEnumerable<Pose2> poses) => new(RequireFinite(PoseList.Of([.. poses])));

    /// <summary>Makes a path in space from a copy of the poses, and normalizes their quaternions.</summary>
    /// <exception cref="InputException">A number is not finite, or a quaternion is zero.</exception>
    public static Trajectory FromPoses(IEnumerable<Pose3> poses) =>
        new(RequireFinite(PoseList.Of([.. poses.Select(pose => pose with { Rotation = pose.Rotation.Normalized() })])));

    /// <summary>Gives the same poses with these ids.</summary>
    /// <exception cref="InputException">There is not one for each pose, or they do not rise.</exception>
    public Trajectory WithPoseIds(IEnumerable<ulong> ids)
    {
        ulong[] given = OneForEachPose(ids, "ids");
        return given.Zip(given.Skip(1)).All(pair => pair.First < pair.Second)
            ? Like(Poses, given, Times)
            : throw new InputException("the ids do not rise", "sort the poses by id, and give each id once");
    }

    /// <summary>Gives the same poses with these times, in seconds.</summary>
    /// <exception cref="InputException">There is not one for each pose, or one is not finite.</exception>
    public Trajectory WithTimestamps(IEnumerable<double> times)
    {
        double[] given = OneForEachPose(times, "times");
        return Array.TrueForAll(given, double.IsFinite)
            ? Like(Poses, Ids, given)
            : throw new InputException("a time is not a finite number", "leave out the poses that have no time");
    }

    /// <summary>Gives a pose by its place, counted from 0. That of a 3D path is seen from above.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such place.</exception>
    public Pose2 Pose2At(int index) => Dimension == 2 ? Poses.Planar[InRange(index)] : Pose3At(index).Flatten();

    /// <summary>Gives a pose by its place, counted from 0. That of a 2D path has z = 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such place.</exception>
    public Pose3 Pose3At(int index) => Poses[InRange(index)];

    /// <summary>Gives other poses, as many, with the same ids and times.</summary>
    internal Trajectory WithPoses(PoseList poses) => Like(poses, Ids, Times);

    /// <summary>Gives the poses at these places, with their ids and times.</summary>
    internal Trajectory Subset(int[] places) => Like(
        Poses.Subset(places),
        Ids is null ? null : Array.ConvertAll(places, place => Ids[place]),
        Times is null ? null : Array.ConvertAll(places, place => Times[place]));

    internal Trajectory WithWarnings(IReadOnlyList<Fault> warnings) => Like(Poses, Ids, Times, warnings);

    internal void Deconstruct(out PoseList poses, out ulong[]? ids, out double[]? times)
    {
        poses = Poses;
        ids = Ids;
        times = Times;
    }

    private static PoseList RequireFinite(PoseList poses)
    {
        int bad = Array.FindIndex(poses.Values, value => !double.IsFinite(value));
        return bad < 0
            ? poses
            : throw new InputException(
                $"the pose at index {bad / poses.Stride} has a number that is not finite, or a zero quaternion",
                "correct it or leave it out");
    }

    private Trajectory Like(PoseList poses, ulong[]? ids, double[]? times, IReadOnlyList<Fault>? warnings = null) =>
        new(poses, ids, times)
        {
            Warnings = warnings ?? Warnings,
            HasOrientations = HasOrientations,
            IdsAreFrames = IdsAreFrames,
        };

    private TLabel[] OneForEachPose<TLabel>(IEnumerable<TLabel> labels, string name)
    {
        TLabel[] given = [.. labels];
        return given.Length == Count
            ? given
            : throw new InputException($"there are {given.Length} {name} for {Count} poses", "give one for each pose");
    }

    private int InRange(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        return index;
    }
}
