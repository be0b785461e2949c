using System.Numerics;
using PoseGraph.Geometry;
using PoseGraph.Mapping.Tracking;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping.Calibration;

/// <summary>
/// Where a lidar is on its robot, for a recording that does not say. It is found by hand-eye calibration: a motion O of
/// the robot and the same motion S of the lidar satisfy O M = M S.
/// </summary>
/// <param name="Pose">The mount M.</param>
/// <param name="IsUpsideDown">Whether the scans turn against the odometry.</param>
internal sealed record MountEstimate(Pose2 Pose, bool IsUpsideDown)
{
    /// <summary>A smaller turn in radians, or a smaller offset in cells, is not told from none.</summary>
    private const double LeastTurn = 0.05, LeastOffset = 0.3;

    /// <summary>Keyframes whose turns differ by more radians than this between the two sources are left out.</summary>
    private const double LargestMismatch = 0.15;

    /// <summary>
    /// The weight of the guess that the lidar is at the centre and faces ahead, in radians and in cells.
    /// </summary>
    private const double Ridge = 0.3;

    public static MountEstimate Of(IEnumerable<RecordedScan> scans, double cell, Action<int> onScan)
    {
        List<Pose2?> odometry = [];
        Keyframe[] keyframes = Tracker.Follow(scans.Select(WithoutOdometry), cell, onScan).Keyframes;
        List<(Pose2 Robot, Pose2 Lidar)> motions = [];
        foreach ((Keyframe before, Keyframe after) in keyframes.Zip(keyframes.Skip(1)))
        {
            if (odometry[before.Index] is { } from && odometry[after.Index] is { } to)
            {
                motions.Add((from.Between(to), after.Step.Mean));
            }
        }

        bool isUpsideDown = motions.Sum(motion => motion.Robot.Theta * motion.Lidar.Theta) < -Ridge * Ridge;
        return new MountEstimate(
            Fit(motions.Select(motion => (motion.Robot, isUpsideDown ? Mirror(motion.Lidar) : motion.Lidar)), cell),
            isUpsideDown);

        RecordedScan WithoutOdometry(RecordedScan scan)
        {
            odometry.Add(scan.Odometry);
            return scan with { Odometry = null };
        }
    }

    public RecordedScan ApplyTo(RecordedScan recorded)
    {
        LidarScan scan = recorded.Scan with { Mount = Pose };
        return recorded with
        {
            Scan = IsUpsideDown ? scan with { FirstAngle = -scan.FirstAngle, AngleStep = -scan.AngleStep } : scan,
        };
    }

    private static Pose2 Mirror(Pose2 motion) => new(motion.X, -motion.Y, -motion.Theta);

    /// <summary>
    /// With points as complex numbers, the mount's offset m and rotation w satisfy (1 − exp iθ) m + s w = o for the
    /// translations o and s of each motion. This solves that by least squares.
    /// </summary>
    private static Pose2 Fit(IEnumerable<(Pose2 Robot, Pose2 Lidar)> motions, double cell)
    {
        double turns = Ridge * Ridge;
        double shifts = Ridge * Ridge * cell * cell;
        Complex cross = 0;
        Complex byTurn = 0;
        Complex byShift = shifts;
        foreach ((Pose2 robot, Pose2 lidar) in motions)
        {
            if (Math.Abs(Angle.Wrap(robot.Theta - lidar.Theta)) < LargestMismatch
                && robot.Position.Length < 2 * lidar.Position.Length + 5 * cell)
            {
                Complex turn = 1 - Complex.FromPolarCoordinates(1, lidar.Theta);
                var shift = new Complex(lidar.X, lidar.Y);
                var moved = new Complex(robot.X, robot.Y);
                turns += turn.Magnitude * turn.Magnitude;
                shifts += lidar.Position.LengthSquared;
                cross += Complex.Conjugate(turn) * shift;
                byTurn += Complex.Conjugate(turn) * moved;
                byShift += Complex.Conjugate(shift) * moved;
            }
        }

        double determinant = turns * shifts - cross.Magnitude * cross.Magnitude;
        Complex offset = (shifts * byTurn - cross * byShift) / determinant;
        double heading = (turns * byShift - Complex.Conjugate(cross) * byTurn).Phase;
        return new Pose2(
            offset.Magnitude < LeastOffset * cell ? default : new Point2(offset.Real, offset.Imaginary),
            Math.Abs(heading) < LeastTurn ? 0 : heading);
    }
}
