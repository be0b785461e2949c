using System.Diagnostics;

namespace PoseGraph.Cli.Shell;

/// <summary>One self-erasing line of progress, shown on a terminal once work has lasted a second.</summary>
internal sealed class ProgressLine(Terminal terminal)
{
    private const int Width = 78;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private double nextSeconds = 1;
    private bool visible;

    /// <summary>Whether <see cref="Show"/> might print now, for callers that would rather not build its text.</summary>
    public bool IsDue => clock.Elapsed.TotalSeconds >= nextSeconds;

    /// <summary>Cheap enough to call at every step, from any thread.</summary>
    public void Show(string activity)
    {
        lock (gate)
        {
            double seconds = clock.Elapsed.TotalSeconds;
            if (seconds >= nextSeconds && terminal.IsInteractive())
            {
                string line = $"{seconds:F0} s  {activity}";
                terminal.WriteError($"\r{line.PadRight(Width)[..Width]}");
                (nextSeconds, visible) = (seconds + 0.1, true);
            }
        }
    }

    public void Clear()
    {
        lock (gate)
        {
            if (visible)
            {
                terminal.WriteError($"\r{new string(' ', Width)}\r");
                visible = false;
            }
        }
    }
}
