using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>
/// Localizes scans as they arrive. The lidar's traits are measured again each time the scans have doubled.
/// </summary>
internal sealed class OnlineLocalizer(Beacon[] beacons, LocalizerOptions options)
{
    /// <summary>The traits stay as they are after this many scans, so that no later answer is delayed.</summary>
    private const int SurveyScans = 32;

    private readonly List<LidarScan> first = [];
    private Localizer? localizer;
    private Pose2? latest = options.Start;

    public ScanResult Locate(LidarScan scan)
    {
        if (first.Count < SurveyScans)
        {
            first.Add(scan);
            if (int.IsPow2(first.Count))
            {
                localizer =
                    new Localizer(beacons, SensorSurvey.Complete([.. first], beacons, options) with { Start = latest });
            }
        }

        ScanResult result = localizer!.Locate(scan);
        latest = result.Belief?.Pose ?? latest;
        return result;
    }
}
