namespace PoseGraph.Cli.Shell;

internal enum ExitCode
{
    Done = 0,

    /// <summary>Ran and wrote its results, but did not converge or missed a threshold that the user set.</summary>
    Missed = 1,

    /// <summary>Bad usage, refused input, or a failed read or write.</summary>
    Refused = 2,

    HungUp = 129,

    Interrupted = 130,

    Terminated = 143,
}
