using System.Collections.Concurrent;
using System.Diagnostics;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;

namespace PoseGraph.Cli.Commands.Driving;

/// <summary>
/// Joins a pilot to the standard streams. Each line gets one reply. Silence and the end of the input get a stop that
/// nobody asked for.
/// </summary>
internal sealed class LiveDrive(Job job, Pilot pilot)
{
    /// <summary>A sender that is this many lines ahead has to wait.</summary>
    private const int MostWaiting = 64;

    /// <summary>Standard error is told of this many stops, so that a flood of bad lines does not fill it.</summary>
    private const int MostStopsTold = 20;

    private long lines;
    private int stops;
    private bool isStopped = true;

    public ExitCode Run()
    {
        BlockingCollection<LiveLine> waiting = ReadAhead(job.OpenInput("-"));
        job.ClaimStandardOutput();
        var timeout = TimeSpan.FromSeconds(pilot.Timeout);
        var silence = Stopwatch.StartNew();
        Reply reply = default;
        while (reply.Conclusion is null && !waiting.IsCompleted)
        {
            if (waiting.TryTake(out LiveLine line, timeout) && !line.IsBlank)
            {
                reply = Answer(line);
                silence.Restart();
            }
            else if (!isStopped && silence.Elapsed >= 0.9 * timeout)
            {
                Send(pilot.Halt($"no message for {pilot.Timeout} s"), null);
            }

            lines += line.Bytes is [.., (byte)'\n'] ? 1 : 0;
        }

        if (reply.Conclusion is null)
        {
            reply = pilot.Halt("the input has ended");
            job.Send(Protocol.Format(reply, null));
        }

        string ending = reply.Conclusion is { } outcome ? RobotReport.Words(outcome) : "stopped as the input ended";
        job.Finish(
            () => [$"{ending}, at {RobotReport.Describe(reply.Estimate)}"],
            () => new()
            {
                ["reached"] = reply.Conclusion == Outcome.Reached,
                ["outcome"] = reply.Conclusion is { } conclusion ? Json.Word(conclusion) : null,
                ["end"] = RobotReport.ToJson(reply.Estimate),
            });
        return reply.Conclusion == Outcome.Reached ? ExitCode.Done : ExitCode.Missed;
    }

    /// <summary>A thread does the reading, because a read cannot be given a time limit.</summary>
    private static BlockingCollection<LiveLine> ReadAhead(Stream input)
    {
        var waiting = new BlockingCollection<LiveLine>(MostWaiting);
        new Thread(Read) { IsBackground = true }.Start();
        return waiting;

        void Read()
        {
            try
            {
                foreach (LiveLine line in LiveLines.Of(input))
                {
                    waiting.Add(line);
                }
            }
            catch (Exception failure) when (failure is InputException or ObjectDisposedException)
            {
                // An input that breaks has ended, and that stops the robot.
            }

            waiting.CompleteAdding();
        }
    }

    private Reply Answer(LiveLine line)
    {
        Reply reply;
        try
        {
            reply = line.IsWhole
                ? pilot.Receive(Protocol.ReadMessage(line.Bytes))
                : pilot.Halt($"stdin:{lines + 1}: the line is over {InputLimits.LineBytes:N0} bytes; send fewer beams");
        }
        catch (FormatException fault)
        {
            reply = pilot.Halt($"stdin:{lines + 1}: {fault.Message}");
            isStopped = false;
        }

        Send(reply, lines + 1);
        return reply;
    }

    private void Send(Reply reply, long? line)
    {
        job.Send(Protocol.Format(reply, line));
        if (reply.Reason is not null && !isStopped && stops < MostStopsTold)
        {
            job.Terminal.PrintError($"stopped: {reply.Reason}");
            stops++;
        }

        isStopped = reply.Reason is not null;
    }
}
