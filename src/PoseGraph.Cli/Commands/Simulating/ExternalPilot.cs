using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Robotics.Live;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>
/// A pilot in another program. It gets each message on standard output, and answers it on standard input.
/// </summary>
internal sealed class ExternalPilot : IPilot, IDisposable
{
    private readonly Job job;
    private readonly IEnumerator<LiveLine> lines;
    private int number;
    private Reply latest;

    public ExternalPilot(Job job)
    {
        this.job = job;
        job.ClaimStandardOutput();
        lines = LiveLines.Of(job.OpenInput("-")).GetEnumerator();
    }

    /// <summary>Simulated time stands still until the answer comes.</summary>
    public Reply Receive(SensorMessage message)
    {
        if (latest.Conclusion is null)
        {
            job.Send(Protocol.Format(message));
            latest = NextReply();
        }

        return latest;
    }

    public void Dispose() => lines.Dispose();

    private Reply NextReply()
    {
        while (lines.MoveNext())
        {
            number++;
            try
            {
                if (!lines.Current.IsBlank && Protocol.ReadReply(lines.Current.Bytes) is { } reply)
                {
                    return reply;
                }
            }
            catch (FormatException fault)
            {
                throw new InputException("stdin", number, fault.Message, "answer each line with v and omega");
            }
        }

        throw new InputException(
            "stdin", 0, "the controller left before the run ended", "answer each line until one has an outcome");
    }
}
