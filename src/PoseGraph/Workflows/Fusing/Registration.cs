using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Fusing;

/// <summary>A trajectory laid over its fixes as one rigid piece, which is where fusing starts.</summary>
/// <param name="Poses">In the frame of the fixes.</param>
/// <param name="Fixes">Those taken during the trajectory.</param>
/// <param name="Scale">What the trajectory's lengths were multiplied by.</param>
/// <param name="Misfit">The median distance of a fix from the path, in metres.</param>
internal sealed record Registration(PoseList Poses, PlacedFix[] Fixes, double Scale, double Misfit)
{
    /// <summary>Null if there are too few fixes to judge them.</summary>
    public FixScreening? Screening { get; init; }

    /// <summary>Metric odometry is never off by this factor, so such a path has no scale of its own.</summary>
    private const double GrossScale = 1.25;

    /// <summary>One fit is clearly better than another if its misfit is this many times smaller.</summary>
    private const double ClearlyBetter = 2;

    /// <summary>A line of this many misfits in length gives a direction to within about ten degrees.</summary>
    private const double LeastBaseline = 5;

    /// <summary>Refuses logs that cannot belong to the path, and warns of those that place it poorly.</summary>
    public static Registration Of(TrajectoryFile file, GpsLog log, FuseSettings settings, Diagnostics diagnostics)
    {
        int dimension = file.Path.Dimension;
        PlacedFix[] placed = PlacedFix.All(file, log, default, settings.TimeOffset);
        PoseList antennas = FrameFit.AsPoses(placed.Select(fix => fix.AntennaOn(file.Path.Poses)), dimension);
        PoseList fixes = FrameFit.AsPoses(placed.Select(fix => fix.Fix.Position), dimension);
        FrameFit scaled = FrameFit.Of(antennas, fixes, Alignment.Scale);
        RefuseSwapped(log, placed, antennas, scaled);

        double scale = scaled.Change.Scale;
        if (scale > 0 && Math.Max(scale, 1 / scale) > GrossScale
            && ClearlyBetter * scaled.Misfit < FrameFit.Of(antennas, fixes, Alignment.Rigid).Misfit)
        {
            diagnostics.Warn(
                "scale",
                file.Name,
                0,
                $"its lengths were multiplied by {scale:G4} to match the fixes",
                "that is right for a single camera; otherwise check the units");
            PoseList metric = new Similarity(Pose3.Identity, scale).Apply(file.Path.Poses);
            file = file with { Path = file.Path.WithPoses(metric) };
        }
        else
        {
            scale = 1;
        }

        placed = PlacedFix.All(file, log, settings.LeverArm, settings.TimeOffset);
        antennas = FrameFit.AsPoses(placed.Select(fix => fix.AntennaOn(file.Path.Poses)), dimension);
        FrameFit rigid = FrameFit.Of(antennas, fixes, Alignment.Rigid);
        FixScreening? screening = placed.Length >= Fuser.LeastToJudge ? FixScreening.Of(antennas, fixes) : null;
        WarnIfLoose(log, antennas, screening?.Misfit ?? rigid.Misfit, diagnostics);
        PoseList poses = rigid.Change.Apply(file.Path.Poses);
        return new Registration(poses, placed, scale, rigid.Misfit) { Screening = screening };
    }

    /// <summary>Warns if the kept fixes would fit the rigid path far better on another clock.</summary>
    public void WarnOfClock(Trajectory path, bool[] isKept, GpsLog log, FuseSettings settings, Diagnostics diagnostics)
    {
        GpsFix[] kept = [.. Fixes.Where((_, fix) => isKept[fix]).Select(fix => fix.Fix)];
        IEnumerable<Point3> antennas =
            Enumerable.Range(0, Poses.Count).Select(pose => Poses[pose].ToWorld(settings.LeverArm));
        var driven = new Trajectory(FrameFit.AsPoses(antennas, path.Dimension), Times: path.Times);
        PoseList places = FrameFit.AsPoses(kept.Select(fix => fix.Position), path.Dimension);
        double[] times = Array.ConvertAll(kept, fix => fix.Time);
        if (ErrorCauses.WrongClock(places, times, driven, -settings.TimeOffset, MisfitOf) is var (offset, _))
        {
            diagnostics.Warn(
                "clock",
                log.Name,
                0,
                "the clocks seem to differ, as the fixes fit the path far better when shifted in time",
                new Remedy("shift the trajectory's clock", "TimeOffset", $"{0 - offset}"));
        }

        static double MisfitOf(PoseList fixes, PoseList antennas) =>
            Math.Max(FrameFit.Of(antennas, fixes, Alignment.Rigid, starts: 1).Misfit, NoiseLevels.LeastFixSigma);
    }

    /// <summary>Swapping mirrors a path, and stretches it too, since degrees of longitude are shorter.</summary>
    private static void RefuseSwapped(GpsLog log, PlacedFix[] placed, PoseList antennas, FrameFit asGiven)
    {
        if (log.Origin is not { } origin || Math.Abs(origin.Longitude) > 90)
        {
            return;
        }

        IEnumerable<Point3> swapped =
            placed.Select(fix => Swap(origin).ToLocal(Swap(origin.FromLocal(fix.Fix.Position))));
        FrameFit other = FrameFit.Of(antennas, FrameFit.AsPoses(swapped, antennas.Dimension), Alignment.Scale);

        // Misfits are compared in the path's units, as the two readings differ in size.
        bool fitsBetter = ClearlyBetter * other.Misfit / other.Change.Scale < asGiven.Misfit / asGiven.Change.Scale;
        if (fitsBetter && placed.Length >= Fuser.LeastToJudge && asGiven.Misfit > NoiseLevels.LeastFixSigma)
        {
            throw new InputException(
                log.Name,
                0,
                "latitude and longitude seem swapped, as the fixes match the path's shape far better that way",
                new Remedy("swap the names of the two columns", "GpsColumns", "NAMES"));
        }

        static Geodetic Swap(Geodetic place) => new(place.Longitude, place.Latitude, place.Altitude);
    }

    private static void WarnIfLoose(GpsLog log, PoseList antennas, double misfit, Diagnostics diagnostics)
    {
        Point3[] points = [.. Enumerable.Range(0, antennas.Count).Select(antennas.Position)];
        Point3 end = points.MaxBy(point => (point - points[0]).Length);
        Point3 line = points.MaxBy(point => (point - end).Length) - end;
        double width = points.Select(point => (point - end).Cross(line).Length / line.Length).Maximum();
        if (line.Length <= LeastBaseline * misfit)
        {
            diagnostics.Warn(
                "misfit",
                log.Name,
                0,
                $"the fixes lie {misfit:G3} m from a path {line.Length:G3} m across, so its direction is uncertain",
                "check that both files are of one run, on one clock");
        }
        else if (antennas.Dimension == 3 && width <= Math.Max(LeastBaseline * misfit, 1e-3 * line.Length)
            && 10 * width < line.Length)
        {
            diagnostics.Warn(
                "straight",
                log.Name,
                0,
                "the path is nearly straight, so the fixes cannot tell its roll about that line",
                "trust the positions only, or use a run with a turn");
        }
    }
}
