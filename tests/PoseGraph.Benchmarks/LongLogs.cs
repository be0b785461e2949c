using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Benchmarks;

/// <summary>How the time of <c>slam</c> grows with the length of a log, for a fixed map.</summary>
internal static class LongLogs
{
    /// <summary>Ten times the log may take this many times as long.</summary>
    private const double Target = 12;

    public static void Run(Bench bench)
    {
        string[] folders = [Simulate(bench, laps: 10), Simulate(bench, laps: 100)];
        Bench.Head("Method", "10 laps (s)", "100 laps (s)", "Ratio", "Target");
        foreach (string method in (string[])["ekf", "fastslam", "graph"])
        {
            // With the noise given, no fixed cost of estimating it hides the growth.
            string[] options =
            [
                "--method", method, "--no-plot", "--out-dir", bench.Scratch("slam"),
                .. "--sigma-v 0.01 --sigma-omega 0.05 --sigma-range 0.15 --sigma-bearing 0.03".Split(' '),
                .. "--odometry-scale 1,1 --odometry-bias 0,0 --odometry-delay 0 --range-error 0,0".Split(' '),
            ];
            double[] seconds =
                Launch.Medians(
                    3, [.. folders.Select(folder => new Launch(bench.PoseGraph, ["slam", folder, .. options]))]);
            double ratio = seconds[1] / seconds[0];
            string verdict = $"{Target} {Bench.Verdict(ratio <= Target)}";
            Bench.Row(method, $"{seconds[0]:F2}", $"{seconds[1]:F2}", $"{ratio:F1}", verdict);
        }
    }

    private static string Simulate(Bench bench, int laps)
    {
        var world = new LandmarkWorld { Laps = laps };
        var setting = new LandmarkCase("ring", world, new SlamNoise(), LandmarkCase.UsualRange, new SlamOptions());
        var drive = new LandmarkDrive(Robot.Of(RobotModel.Thymio), setting, seed: 1);
        string folder = Directory.CreateDirectory(bench.Scratch($"laps{laps}")).FullName;
        foreach ((string name, Action<Stream> write) in LogWriter.LandmarkFiles(drive.Log, drive.Truth))
        {
            using FileStream stream = File.Create(Path.Combine(folder, name));
            write(stream);
        }

        return folder;
    }
}
