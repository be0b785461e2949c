namespace PoseGraph.Cli.Tests;

/// <summary>A small sound file for each reader besides that of graphs, all of one drive twice round a square.</summary>
internal static class FuzzSamples
{
    private const int Poses = 16;

    public static Dictionary<string, string[]> All { get; } = new()
    {
        ["path.csv"] = Rows("time,x,y,theta", (pose, x, y, theta) => $"{100 + pose},{1.01 * x},{y},{theta}"),
        ["path.tum"] = Rows(
            "# time x y z qx qy qz qw",
            (pose, x, y, theta) => $"{100 + pose} {x} {y} {0.1 * x} 0 0 {Math.Sin(theta / 2)} {Math.Cos(theta / 2)}"),
        ["times.txt"] = Rows("# seconds", (pose, _, _, _) => $"{100 + pose}"),
        ["start.csv"] = Rows("id,x,y,theta", (pose, x, y, theta) => $"{pose},{x},{y},{theta}"),
        ["gps.csv"] = Rows(
            "time,lat,lon,alt,accuracy", (pose, x, y, _) => $"{100 + pose},{45 + y / 111e3},{7 + x / 79e3},3,0.5"),
        ["metres.csv"] = Rows("time,x,y,z,hdop", (pose, x, y, _) => $"{100 + pose},{y},{-x},{0.1 * x},1.5"),
        ["loops.csv"] = ["id1,id2,x,y,theta", "0,8,0,0,0", "1,9,0,0.1,0", "2,11,5,0,0"],
        ["loops.txt"] = ["100.5 108.5 0 0 0 0 0 0 1", "101 109 0 0.1 0 0 0 0 1", "102 110 0 0 0 0 0 0 1"],
        ["edges.g2o"] = ["EDGE_SE2 0 8 0 0 0 9 0 0 9 0 90", "EDGE_SE2 1 9 0 0.1 0 9 0 0 9 0 90"],
        ["links.csv"] = ["run1,id1,run2,id2,x,y,theta", "a,0,b,8,0,0,0", "a,1,b,1,0,0.1,0", "1,2,2,3,5,0,0"],
        ["weighted.txt"] = ["0 8 0 0 0 9 0 0 9 0 90", "1 1 0 0.1 0 9 0 0 9 0 90", "2 3 5 0 0 9 0 0 9 0 90"],
        ["a.relations"] = ["100 108 0 0 0 0 0 0", "100.5 101 2.5 0 0 0 0 0", "102 103 5 0 0 0 0 0"],
        ["settings.csv"] = ["name,gamma,omega_x,omega_y,omega_theta", "a,1,1,1,1", "b,0.1..10:2,1,1,100", "c,2,4,4,9"],
        ["a.g2o"] = Graph,
        ["b.g2o"] = Graph,
        ["map.yaml"] = ["image: map.pgm", "resolution: 5", "origin: [ -1 , -1 , 0.1 ]", "negate: 0", "mode: trinary"],
        ["map.pgm"] = ["P2", "# walls", "3 3", "255", "0 254 0", "254 205 254", "0 254 0", "# end"],
        ["run.clf"] =
        [
            .. Enumerable.Range(0, 6).SelectMany(step => (string[])[
                $"ODOM {0.3 * step} 0 0 0.3 0 0 {step} host {step}",
                $"FLASER 19 {Ranges(0.3 * step)} {0.3 * step} 0 0 {0.3 * step} 0 0 {step} host {step}",
            ]),
        ],
        ["scans.g2o"] =
        [
            "VERTEX_SE2 0 0 0 0",
            "ROBOTLASER1 0 -1 2 1 9 0.01 0 3 2 3 2 0 0.1 0 0 0 0 0 0 0 0 0 0 1 host 1",
            "VERTEX_SE2 1 1 0 0",
            "ROBOTLASER1 0 -1 2 1 9 0.01 0 3 2 2 2 0 1.1 0 0 1 0 0 0 0 0 0 0 2 host 2",
            "EDGE_SE2 0 1 1 0 0 9 0 0 9 0 90",
        ],
    };

    private static string[] Graph =>
    [
        .. Enumerable.Range(0, Poses - 1)
            .Select(pose => $"EDGE_SE2 {pose} {pose + 1} 5 0 {pose % 2 * 1.57} 9 0 0 9 0 90"),
        "EDGE_SE2 0 8 0 0.1 0 9 0 0 9 0 90",
    ];

    private static string[] Rows(string header, Func<int, int, int, double, string> row)
    {
        int[] along = [0, 5, 10, 10, 10, 5, 0, 0];
        return
        [
            header,
            .. Enumerable.Range(0, Poses)
                .Select(pose => row(pose, along[pose % 8], along[(pose + 6) % 8], pose / 2 % 4 * Math.PI / 2)),
        ];
    }

    /// <summary>The walls are at x = 4 and y = ±2.</summary>
    private static string Ranges(double x) => string.Join(' ', Enumerable.Range(-9, 19)
        .Select(beam => Math.SinCos(beam * Math.PI / 18))
        .Select(beam => $"{Math.Min((4 - x) / Math.Abs(beam.Cos), 2 / Math.Abs(beam.Sin)):F3}"));
}
