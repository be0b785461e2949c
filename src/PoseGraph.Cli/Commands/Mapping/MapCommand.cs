using System.CommandLine;
using System.Diagnostics;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Mapping;
using PoseGraph.Mapping.Grids;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Layers;
using PoseGraph.Recordings;

namespace PoseGraph.Cli.Commands.Mapping;

/// <summary><c>posegraph map</c>: makes a path, a graph and a map from a recording of laser scans.</summary>
internal sealed class MapCommand : Subcommand
{
    private readonly Argument<string> recording = new("RECORDING")
    {
        Description = "A ROS .bag, a rosbag2 folder, a .db3, an .mcap or a CARMEN log; - is standard input",
    };

    private readonly Option<string?> scanTopic =
        Flags.Text("--scan-topic", "TOPIC", "The laser scans, if several topics have some", "--topic");

    private readonly Option<string?> odometryTopic =
        Flags.Text("--odometry-topic", "TOPIC", "The odometry, if several topics have some; none does without");

    private readonly PoseOutputs poses = new(hasLandmarks: false, takesTimestamps: false);
    private readonly GridOutput grid = new();
    private readonly PlotOutput plot = new();

    public MapCommand()
        : base("map", "Make a map from a recording of laser scans") => Takes(
        [
            recording, .. grid.Symbols, .. poses.Symbols, .. plot.Symbols, scanTopic, odometryTopic, Flags.Threads(),
        ]);

    public override string[] Examples =>
    [
        "posegraph map run.bag --grid map.yaml",
        "posegraph map rosbag2_folder --scan-topic /front/scan -o path.tum -o graph.g2o",
        "posegraph map intel.clf.gz --no-plot --json",
    ];

    protected override ExitCode Run(Job job)
    {
        var clock = Stopwatch.StartNew();
        string path = job.Get(recording);
        string stem = OutputFiles.StemOf(RecordingReader.FolderOf(path) ?? path);
        PoseFiles files = poses.Prepare(job);
        grid.Check(job);
        PictureFile? picture = plot.Plan(job, stem);
        using var reader = new RecordingReader(job.Diagnostics);
        Recording opened = RecordingInput.Open(job, reader, path);
        ScanSource scans = opened.ReadScans(job.Get(scanTopic), job.Get(odometryTopic));
        TimeSpan readAt = clock.Elapsed;

        LaserMap map = new Mapper(scans, job.Threads, progress => Show(job, progress)).Run();
        TimeSpan mappedAt = clock.Elapsed;
        var report = new MapReport(scans, map);
        report.Advise(job.Diagnostics);

        files.WritePath(stem, map.Path, files.SavesGraph ? map.GraphWithScans() : map.Graph);
        grid.Write(job, map.Kept);
        picture?.Write(PictureOf(scans.Name, map).Draw());
        job.Finish(report.Summary, () => report.ToJson(readAt, mappedAt - readAt, clock.Elapsed - mappedAt));
        return ExitCode.Done;
    }

    private static void Show(Job job, MapProgress progress)
    {
        if (job.Progress.IsDue)
        {
            job.Progress.Show(
                progress.Total == 0 ? progress.Stage : $"{progress.Stage}: {progress.Done:N0} of {progress.Total:N0}");
        }
    }

    private static LaserMapPicture PictureOf(string name, LaserMap map)
    {
        var scans = new OccupancyLayer([.. map.Kept.Select(kept => new PlacedScan(kept.Lidar, kept.Scan.Points()))]);
        double span = scans.Bounds().Union(Box.Around(MapPanel.Positions(map.Path.Poses))).Span;
        var grid = new OccupancyGrid(map.Kept, Math.Max(map.Cell / 4, span / LaserMapPicture.MostCellsAcross));
        return new LaserMapPicture(
            name,
            map.Path.Poses,
            new GridLayer(scans, grid.IsOccupied),
            map.Graph.LoopCount,
            Array.ConvertAll(map.Doubts, doubt => doubt.First..(doubt.Last + 1)));
    }
}
