using System.CommandLine;
using PoseGraph.Cli.Shell;

namespace PoseGraph.Cli.Commands.Driving;

/// <summary>
/// <c>posegraph drive ros-node</c>: hands out the ROS node, so that the one binary is all a robot needs.
/// </summary>
internal sealed class RosNodeCommand : Subcommand
{
    private const string FileName = "posegraph_node.py";

    private readonly Option<string?> output =
        Flags.Text("--output", "PATH", "Save the node here [default: standard output]", "-o");

    public RosNodeCommand()
        : base("ros-node", "Print the Python node that joins `drive` to ROS 1") => Takes(output);

    public override string[] Examples => [$"posegraph drive ros-node -o {FileName}"];

    protected override ExitCode Run(Job job)
    {
        using Stream node = typeof(RosNodeCommand).Assembly.GetManifestResourceStream(FileName)!;
        job.Outputs.Write(job.Get(output) ?? "-", node.CopyTo);
        job.Finish(() => [$"run it as: python3 {job.Get(output) ?? FileName} maze"], () => []);
        return ExitCode.Done;
    }
}
