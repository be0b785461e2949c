using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.IO.Trajectories;

/// <summary>One measured position of an antenna.</summary>
/// <param name="Time">In seconds, or NaN in a log without times.</param>
/// <param name="Position">East, north and up, in metres.</param>
/// <param name="Sigma">The stated standard deviation along each of those axes, or null.</param>
/// <param name="Line">The line of the file, or the number of the message, counted from 1.</param>
internal readonly record struct GpsFix(double Time, Point3 Position, Point3? Sigma, int Line);

/// <summary>Positions from a satellite receiver or the like, in a local frame.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Fixes">At least one, by rising time.</param>
/// <param name="Origin">The origin of the frame on the Earth. It is null for a log in metres.</param>
internal sealed record GpsLog(string Name, GpsFix[] Fixes, Geodetic? Origin)
{
    /// <summary>If not, every z is 0 and says nothing.</summary>
    public bool HasHeights { get; init; } = true;

    /// <summary>Whether the sigmas give only how the fixes compare, as a dilution of precision does.</summary>
    public bool SigmasAreRelative { get; init; }

    public bool HasTimes => !double.IsNaN(Fixes[0].Time);

    /// <summary>Moves fixes into the frame whose origin is the earliest of them.</summary>
    /// <param name="name">What messages call the log.</param>
    /// <param name="fixes">At least one. Each position holds a latitude, a longitude and an altitude.</param>
    public static GpsLog FromGeodetic(string name, IEnumerable<GpsFix> fixes)
    {
        GpsFix[] sorted = [.. fixes.OrderBy(fix => fix.Time)];
        foreach ((_, Point3 place, _, int line) in sorted)
        {
            if (Math.Abs(place.X) > 90 || Math.Abs(place.Y) > 360)
            {
                bool isSwapped = Math.Abs(place.X) <= 180 && Math.Abs(place.Y) <= 90;
                throw new InputException(
                    name,
                    line,
                    $"latitude {place.X} and longitude {place.Y} " + (isSwapped ? "seem swapped" : "are not on Earth"),
                    isSwapped ? "swap the names of the two columns" : "give both in decimal degrees");
            }
        }

        Geodetic origin = PlaceOf(sorted[0]);
        GpsFix[] local = Array.ConvertAll(sorted, fix => fix with { Position = origin.ToLocal(PlaceOf(fix)) });
        return new GpsLog(name, local, origin);

        static Geodetic PlaceOf(GpsFix fix) => new(fix.Position.X, fix.Position.Y, fix.Position.Z);
    }

    /// <summary>The same fixes as seen from another origin. The log must have an origin itself.</summary>
    public GpsLog About(Geodetic origin) => this with
    {
        Origin = origin,
        Fixes = [.. Fixes.Select(fix => fix with { Position = origin.ToLocal(Origin!.Value.FromLocal(fix.Position)) })],
    };

    /// <summary>The fixes as a path without orientations.</summary>
    public TrajectoryFile ToFile()
    {
        var poses = PoseList.Identities(HasHeights ? 3 : 2, Fixes.Length);
        for (int fix = 0; fix < Fixes.Length; fix++)
        {
            poses[fix] = new Pose3(Fixes[fix].Position, Rotation3.Identity);
        }

        double[]? times = HasTimes ? Array.ConvertAll(Fixes, fix => fix.Time) : null;
        return new TrajectoryFile(Name, new Trajectory(poses, Times: times) { HasOrientations = false }) { Gps = this };
    }
}
