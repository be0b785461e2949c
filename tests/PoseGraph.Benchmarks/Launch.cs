using System.Diagnostics;
using System.Globalization;

namespace PoseGraph.Benchmarks;

/// <summary>A whole process to measure.</summary>
internal sealed class Launch(string program, params string[] arguments)
{
    /// <summary>The code that it must exit with.</summary>
    public int Exit { get; init; }

    /// <summary>The median seconds of each, run in turn so that all meet the same machine.</summary>
    public static double[] Medians(int rounds, params Launch[] launches)
    {
        double[][] times =
            [.. Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(launches, launch => launch.Run().Seconds))];
        return [.. launches.Select((_, index) => times.Select(round => round[index]).Order().ElementAt(rounds / 2))];
    }

    /// <summary>Fails unless the process exits with <see cref="Exit"/>.</summary>
    public Measured Run() => Run(watchesMemory: false);

    /// <summary>Also samples the kernel's record of peak memory. A short run may slip by, so it is repeated.</summary>
    public Measured RunWatched() => Run(watchesMemory: true) is var first && first.Seconds > 0.2
        ? first
        : Enumerable.Range(0, 5).Select(_ => Run(watchesMemory: true)).Append(first).MaxBy(run => run.Megabytes)!;

    private Measured Run(bool watchesMemory)
    {
        var start =
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        Task<string> output = Drain(process.StandardOutput), error = Drain(process.StandardError);
        double peak = 0;
        while (watchesMemory && !process.WaitForExit(clock.ElapsedMilliseconds < 100 ? 0 : 5))
        {
            peak = Math.Max(peak, PeakMegabytes(process.Id));
        }

        process.WaitForExit();
        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == Exit
            ? new Measured(seconds, peak, output.Result, error.Result)
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', arguments)} failed:\n{output.Result}{error.Result}");
    }

    /// <summary>
    /// A thread of the pool would spin while it waits, and take a core from the program that is timed.
    /// </summary>
    private static Task<string> Drain(StreamReader stream) =>
        Task.Factory.StartNew(stream.ReadToEnd, TaskCreationOptions.LongRunning);

    private static double PeakMegabytes(int process)
    {
        try
        {
            string? line = File.ReadLines($"/proc/{process}/status").FirstOrDefault(
                line => line.StartsWith("VmHWM:", StringComparison.Ordinal));
            return line is null ? 0 : double.Parse(line[6..^2], CultureInfo.InvariantCulture) * 1024 / 1e6;
        }
        catch (IOException)
        {
            return 0;
        }
    }

    public sealed record Measured(double Seconds, double Megabytes, string Output, string Error);
}
