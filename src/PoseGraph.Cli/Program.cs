using System.Runtime.InteropServices;
using PoseGraph.Cli;
using PoseGraph.Cli.Shell;

// SIGXFSZ. Left alone, it would kill the program in the middle of a file that outgrows `ulimit -f`.
const PosixSignal FileTooLarge = (PosixSignal)25;

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Stop(signal, ExitCode.Interrupted));
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Stop(signal, ExitCode.Terminated));
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => Stop(signal, ExitCode.HungUp));
using var tooLarge = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
if (OperatingSystem.IsWindows())
{
    Utf8Console.Enable();
}

return (int)Application.Run(args, Terminal.OfProcess());

static void Stop(PosixSignalContext signal, ExitCode code)
{
    if (Interruption.TryDeliver())
    {
        signal.Cancel = true;
        return;
    }

    OutputFiles.AbandonAll();
    Environment.Exit((int)code);
}
