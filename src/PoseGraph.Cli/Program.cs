using System.Runtime.InteropServices;
using PoseGraph.Cli;
using PoseGraph.Cli.Shell;

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => Stop(ExitCode.Interrupted));
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Stop(ExitCode.Terminated));
return (int)Application.Run(args, Terminal.OfProcess());

static void Stop(ExitCode code)
{
    OutputFiles.AbandonAll();
    Environment.Exit((int)code);
}
