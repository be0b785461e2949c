using System.Text.Json.Nodes;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Tests.Lidar;

namespace PoseGraph.Benchmarks;

/// <summary>Whole runs of <c>localize</c> on scans of 1,440 beams, reading and writing included.</summary>
internal static class Localizing
{
    private const int Scans = 2000;
    private const double Target = 1000;

    public static void Run(Bench bench)
    {
        string beacons = bench.Scratch("beacons.csv"), scans = bench.Scratch("scans.csv");
        string poses = bench.Scratch("poses.csv");
        Save(beacons, stream => LogWriter.WriteBeacons(stream, CylinderScene.Uneven));
        Pose2[] truth =
            [.. Enumerable.Range(0, Scans).Select(scan => new Pose2(1.5, 1, scan / 20.0) * new Pose2(0, -0.7, 0))];
        Bench.Head("Stray objects", "Search", "Right fixes", "Wrong", "Scans a second", "Target");
        foreach (int strays in (int[])[0, 50])
        {
            var scene = new CylinderScene(seed: 1);
            var log = new ScanLog([.. truth.Select((pose, scan) => scene.Scan(
                pose, [.. CylinderScene.Uneven, .. scene.Strays(strays, pose, CylinderScene.Uneven)], scan))]);
            Save(scans, stream => LogWriter.WriteScans(stream, log));
            foreach (bool tracks in (bool[])[true, false])
            {
                string[] job =
                    ["localize", scans, "--beacons", beacons, "--preset", "contest", "--no-plot", "-o", poses];
                double rate =
                    Scans / Launch.Medians(3, new Launch(bench.PoseGraph, tracks ? job : [.. job, "--no-tracking"]))[0];
                bool[] areRight =
                [
                    .. File.ReadLines(poses).Skip(1)
                        .Select(line => JsonNode.Parse($"[{line}]")!.AsArray().GetValues<double>().ToArray())
                        .Select(row => (new Point2(row[1], row[2]) - truth[(int)row[0]].Position).Length < 0.1),
                ];
                Bench.Row(
                    $"{strays}",
                    tracks ? "tracking" : "lost",
                    $"{areRight.Count(right => right)} of {Scans}",
                    $"{areRight.Count(right => !right)}",
                    $"{rate:F0}",
                    $"{Target} {Bench.Verdict(rate >= Target)}");
            }
        }

        Bench.Head("100 beacons", "Search", "Fixes", "Scans a second", "Target");
        RunAmong(bench, isGrid: false);
        RunAmong(bench, isGrid: true);
    }

    private static void RunAmong(Bench bench, bool isGrid)
    {
        const int Count = 1000;
        const double Wanted = 100;
        Beacon[] field = isGrid ? BeaconField.Beacons(unevenness: 0) : BeaconField.Beacons();
        string beacons = bench.Scratch("beacons.csv"), scans = bench.Scratch("scans.csv");
        string poses = bench.Scratch("poses.csv");
        var scene = new CylinderScene(seed: 1);
        var log = new ScanLog(
            [.. Enumerable.Range(0, Count).Select(scan => scene.Scan(BeaconField.PoseAt(scan), field, scan))]);
        Save(beacons, stream => LogWriter.WriteBeacons(stream, field));
        Save(scans, stream => LogWriter.WriteScans(stream, log));
        foreach (bool tracks in (bool[])[true, false])
        {
            string[] job = ["localize", scans, "--beacons", beacons, "--no-plot", "-o", poses];
            job = [.. job, .. tracks ? (string[])["--start", "7,7.15,0"] : ["--no-tracking"]];

            // Without a prediction each scan of a grid is ambiguous, and no fix is the right answer.
            var launch = new Launch(bench.PoseGraph, job) { Exit = isGrid && !tracks ? 1 : 0 };
            double rate = Count / Launch.Medians(3, launch)[0];
            Bench.Row(
                isGrid ? "grid" : "uneven",
                tracks ? "tracking" : "lost",
                $"{File.ReadLines(poses).Count() - 1} of {Count}",
                $"{rate:F0}",
                $"{Wanted} {Bench.Verdict(rate >= Wanted)}");
        }
    }

    private static void Save(string path, Action<Stream> write)
    {
        using FileStream stream = File.Create(path);
        write(stream);
    }
}
