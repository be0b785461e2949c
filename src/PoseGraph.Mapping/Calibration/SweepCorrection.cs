using PoseGraph.Geometry;
using PoseGraph.Mapping.Tracking;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping.Calibration;

/// <summary>
/// A slow lidar moves while it sweeps, which bends its scans. This gives each scan as it would have been, had all its
/// beams been measured at its stamp.
/// </summary>
/// <param name="track">An earlier tracking, which gives the robot's velocity.</param>
/// <param name="isReversed">
/// Whether the last beam was measured first, as some drivers have it without saying so.
/// </param>
internal sealed class SweepCorrection(Track track, bool isReversed)
{
    /// <summary>A sweep is bent if the robot moves its points by this many cells.</summary>
    private const double LeastBend = 0.2;

    /// <summary>Neighbouring returns lie on one surface if their ranges differ by less than this share.</summary>
    private const double LargestStep = 0.1;

    /// <summary>
    /// Whether the track's scans were straightened already. If not, its poses are those of mid-sweep.
    /// </summary>
    public bool IsRefinement { get; init; }

    /// <summary>Whether any kept scan is bent enough to matter, at a range of 20 cells.</summary>
    public bool IsNeeded => Array.Exists(track.Keyframes, keyframe =>
    {
        Pose2 motion = MotionDuring(keyframe.Index, keyframe.Recorded.Scan);
        return motion.Position.Length / track.Cell + 20 * Math.Abs(motion.Theta) > LeastBend;
    });

    public IEnumerable<RecordedScan> ApplyTo(IEnumerable<RecordedScan> scans) => scans.Select(
        (recorded, index) => recorded with { Scan = Straighten(recorded.Scan, MotionDuring(index, recorded.Scan)) });

    /// <summary>The robot's velocity times the length of a sweep, from the scans before and after it.</summary>
    private Pose2 MotionDuring(int index, LidarScan scan)
    {
        Pose2 own = track.Scans[index].Pose;
        bool looksBack = !IsRefinement || index == track.Scans.Length - 1;
        TrackedScan before = track.Scans[looksBack ? Math.Max(index - 1, 0) : index];
        TrackedScan after = track.Scans[Math.Min(index + 1, track.Scans.Length - 1)];
        double sweep = Math.Abs(scan.BeamInterval) * scan.Count;

        // Scans cannot come faster than they are swept, whatever their stamps say.
        double share = sweep == 0 ? 0 : sweep / Math.Max(after.Time - before.Time, sweep);
        Point3 change = share * own.Between(after.Pose).Minus(own.Between(before.Pose));
        return new Pose2(change.X, change.Y, change.Z);
    }

    /// <summary>
    /// Moves each return to where it was seen from, and samples the result along the scan's own beams.
    /// </summary>
    private LidarScan Straighten(LidarScan scan, Pose2 motion)
    {
        var ranges = new double[scan.Count];
        Array.Fill(ranges, double.PositiveInfinity);
        (double Beam, double Range) last = (0, double.PositiveInfinity);
        for (int beam = 0; beam < scan.Count; beam++)
        {
            if (!scan.HasReturn(beam))
            {
                last.Range = double.PositiveInfinity;
                continue;
            }

            double share = (double)(isReversed ? scan.Count - 1 - beam : beam) / scan.Count;
            Pose2 lidar = Pose2.Exp(share * motion.Position, share * motion.Theta) * scan.Mount;
            Point2 point = scan.Mount.ToBody(lidar.ToWorld(scan.PointOf(beam)));
            double shift = Angle.Wrap(point.Direction - scan.AngleOf(beam)) / scan.AngleStep;
            (double Beam, double Range) next = (beam + shift, point.Length);
            if (!(Math.Abs(shift) < scan.Count))
            {
                continue;
            }

            if (Math.Abs(next.Range - last.Range) < LargestStep * next.Range)
            {
                for (int target = (int)Math.Floor(last.Beam) + 1; target <= next.Beam; target++)
                {
                    Set(target, double.Lerp(last.Range, next.Range, (target - last.Beam) / (next.Beam - last.Beam)));
                }
            }

            // A return at the end of a surface keeps the nearest beam, unless the next one samples that better.
            int nearest = (int)Math.Round(next.Beam);
            if (scan.Wrap(nearest) >= 0 && double.IsInfinity(ranges[scan.Wrap(nearest)]))
            {
                Set(nearest, next.Range);
            }

            last = next;
        }

        return scan with { Ranges = ranges, Intensities = null, BeamInterval = 0 };

        void Set(int beam, double range)
        {
            if (scan.Wrap(beam) >= 0)
            {
                ranges[scan.Wrap(beam)] = range;
            }
        }
    }
}
