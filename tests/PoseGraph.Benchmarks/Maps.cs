using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace PoseGraph.Benchmarks;

/// <summary>
/// Whole runs of <c>map</c>: its errors, its time beside MRPT's <c>icp-slam</c>, and ten times the log.
/// </summary>
internal static class Maps
{
    private const double Target = 10;

    /// <summary>
    /// Classic ICP on every point, correcting each 0.05 m or 2° and inserting each 0.5 m or 20°.
    /// </summary>
    private const string PeerSettings = """
        [ICP]
        ICP_algorithm = icpClassic
        maxIterations = 80
        minAbsStep_trans = 1e-6
        minAbsStep_rot = 1e-6
        thresholdDist = 0.3
        thresholdAng_DEG = 5
        ALFA = 0.8
        smallestThresholdDist = 0.05
        corresponding_points_decimation = 1
        [MappingApplication]
        rawlog_offset = 0
        LOG_FREQUENCY = 1000000
        SAVE_3D_SCENE = 0
        SAVE_POSE_LOG = 0
        CAMERA_3DSCENE_FOLLOWS_ROBOT = 0
        SHOW_PROGRESS_3D_REAL_TIME = 0
        localizationLinDistance = 0.05
        localizationAngDistance = 2
        insertionLinDistance = 0.5
        insertionAngDistance = 20
        minICPgoodnessToAccept = 0.4
        matchAgainstTheGrid = 0
        pointsMap_count = 1
        logOutput_dir = OUTPUT
        [MappingApplication_pointsMap_00_insertOpts]
        minDistBetweenLaserPoints = 0.05
        fuseWithExisting = false
        isPlanarMap = 1
        """;

    public static void Run(Bench bench)
    {
        string path = bench.Scratch("path.csv");
        Bench.Head("Log", "Mean error", "Cartographer, tuned", "Time", "Memory");
        foreach ((string name, double metres, double degrees) in
            ((string, double, double)[])[("intel", 0.0229, 0.453), ("mit-killian", 0.0395, 0.352)])
        {
            Launch.Measured run = Map(Bench.Data($"data/carmen/{name}.clf.gz")).RunWatched();
            JsonNode errors =
                bench.Json("evaluate", path, Bench.Data($"data/carmen/{name}.relations"), "--no-plot")["relations"]!;
            double shift = (double)errors["translation"]!["mean"]!;
            double turn = double.RadiansToDegrees((double)errors["rotation"]!["mean"]!);
            Bench.Row(
                name,
                $"{shift:F4} m, {turn:F3}°",
                $"{metres} m, {degrees}° {Bench.Verdict(shift <= metres && turn <= degrees)}",
                Duel.Time(run.Seconds),
                $"{run.Megabytes:F0} MB");
        }

        string[][] scans = IntelScans();
        string once = Save(bench.Scratch("once.clf"), scans, secondsPerUnit: 1);
        string[][] thereAndBack = [.. scans, .. Enumerable.Reverse(scans)];
        string tenfold = Save(bench.Scratch("ten.clf"), Enumerable.Repeat(thereAndBack, 5).SelectMany(lap => lap), 1);
        Launch.Measured ours = Map(once).RunWatched();
        Launch.Measured longer = Map(tenfold).RunWatched();
        double peer = Peer(bench, scans).Run().Seconds;
        Console.WriteLine();
        Bench.Head("Run", "Time", "Over ours on Intel", "Memory");
        Bench.Row("Intel", Duel.Time(ours.Seconds), "", $"{ours.Megabytes:F0} MB");
        Bench.Row(
            "Intel ten times, there and back",
            Duel.Time(longer.Seconds),
            $"{longer.Seconds / ours.Seconds:F1}×",
            $"{longer.Megabytes:F0} MB");
        double ratio = peer / ours.Seconds;
        Bench.Row("icp-slam on Intel", Duel.Time(peer), $"{ratio:F1}× {Bench.Verdict(ratio >= Target)}", "");

        Launch Map(string log) => new(bench.PoseGraph, "map", log, "-o", path, "--no-plot");
    }

    private static string[][] IntelScans()
    {
        using FileStream file = File.OpenRead(Bench.Data("data/carmen/intel.clf.gz"));
        using var reader = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        string[] lines = reader.ReadToEnd().Split('\n');
        return [.. lines.Select(line => line.Trim().Split(' ')).Where(fields => fields[0] == "FLASER")];
    }

    /// <summary>Saves scans with new stamps, five to a second.</summary>
    private static string Save(string path, IEnumerable<string[]> scans, double secondsPerUnit)
    {
        File.WriteAllLines(path, scans.Select((fields, scan) =>
        {
            string time = ((1 + scan / 5.0) / secondsPerUnit).ToString("F1", CultureInfo.InvariantCulture);
            return $"{string.Join(' ', fields[..^3])} {time} host {time}";
        }));
        return path;
    }

    /// <summary>Converts the log for MRPT, which is not timed. Its converter needs the stamps in picoseconds.</summary>
    private static Launch Peer(Bench bench, string[][] scans)
    {
        if (!File.Exists("/usr/bin/icp-slam"))
        {
            throw new InvalidOperationException("Install MRPT's icp-slam with `apt-get install mrpt-apps`.");
        }

        string rawlog = bench.Scratch("intel.rawlog");
        string settings = bench.Scratch("icp.ini");
        new Launch("carmen2rawlog", "-q", "-i", Save(bench.Scratch("mrpt.clf"), scans, 1e-12), "-o", rawlog).Run();
        File.WriteAllText(settings, PeerSettings.Replace("OUTPUT", bench.Scratch("mrpt"), StringComparison.Ordinal));
        return new Launch("icp-slam", settings, rawlog);
    }
}
