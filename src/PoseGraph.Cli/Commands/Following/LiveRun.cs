using System.Diagnostics;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.Model;
using PoseGraph.Online;

namespace PoseGraph.Cli.Commands.Following;

/// <summary>Feeds records to a smoother as they arrive, and finds where each step ends.</summary>
/// <param name="job">Bad lines are reported to it.</param>
/// <param name="options">They say how to read a record.</param>
/// <param name="smoother">It gets the records.</param>
/// <param name="weighting">It is applied to each pose-to-pose edge.</param>
/// <param name="frame">Null leaves it to the first such edge.</param>
internal sealed class LiveRun(
    Job job, ReadOptions options, Smoother smoother, Weighting weighting, ResidualFrame? frame)
{
    private const string Name = "stdin";

    private readonly LiveGraphReader reader = new(Name, options);
    private (string Name, int Lines) resumed = ("", 0);
    private (double[]? Odometry, double[]? Loop) omegas;
    private Key? newest;
    private bool stepHasPose;
    private bool stepHasLines;
    private TimeSpan spent;

    public int SkippedLines { get; private set; }

    /// <summary>It is called with an empty graph once the dimension is known, and may refuse the options.</summary>
    public required Action<Graph> CheckOptions { get; init; }

    /// <summary>Takes in a saved graph, which must have no bad line. No row is written for it.</summary>
    public void Resume(Stream stream, string name)
    {
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        GraphReader.Read(text, name, options, new Diagnostics());
        var lines = new LineReader(text.Span, name);
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            resumed = (name, lines.Number);
            if (Read(line, name, lines.Number) is { } record)
            {
                Apply(record);
            }
        }
        smoother.Update();
        stepHasPose = false;
    }

    /// <summary>Goes on until the input ends, the output closes or the token is cancelled.</summary>
    public void Follow(Stream input, Steps steps, CancellationToken cancellation)
    {
        int number = 0;
        foreach (ReadOnlyMemory<byte> line in LiveLines.Of(input, Name, cancellation))
        {
            number++;
            if (!HasRoom(number))
            {
                break;
            }
            if (line.Span.Trim(" \t"u8).IsEmpty)
            {
                reader.Skip();
                EndStep(steps);
            }
            else if (Read(line.Span, Name, number) is { } record)
            {
                if (stepHasPose && NewPoseOf(record) is not null)
                {
                    EndStep(steps);
                }
                long start = Stopwatch.GetTimestamp();
                Apply(record);
                spent += Stopwatch.GetElapsedTime(start);
                stepHasLines = true;
            }
            if (steps.IsOutputClosed)
            {
                break;
            }
        }
        EndStep(steps);
    }

    /// <summary>
    /// Reads the accepted lines as one file. A line that only the whole shows to be bad is left out too.
    /// </summary>
    public FactorGraph ToGraph()
    {
        byte[] text = reader.Text.ToArray();
        while (true)
        {
            var diagnostics = new Diagnostics();
            try
            {
                Graph graph = GraphReader.Read(text, Name, options, diagnostics);
                foreach (Fault warning in diagnostics.Warnings)
                {
                    job.Diagnostics.Add(Located(warning));
                }
                return new FactorGraph(graph, diagnostics);
            }
            catch (InputException refusal) when (TryErase(text, refusal.Fault.Line))
            {
                Report(Located(refusal.Fault));
            }
        }
    }

    private static bool TryErase(byte[] text, int number)
    {
        var lines = new LineReader(text, Name);
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (lines.Number == number && line.ContainsAnyExcept((byte)' '))
            {
                text.AsSpan(lines.Start, line.Length).Fill((byte)' ');
                return true;
            }
        }
        return false;
    }

    private static Fault At(Fault fault, string name, int line) =>
        new(name, line, fault.Problem, fault.Advice) { Kind = fault.Kind, Count = fault.Count };

    /// <summary>The lines of a resumed graph come before those of the input.</summary>
    private Fault Located(Fault fault) => fault.Line > 0 && fault.Line <= resumed.Lines
        ? At(fault, resumed.Name, fault.Line)
        : At(fault, Name, Math.Max(0, fault.Line - resumed.Lines));

    private bool HasRoom(int number)
    {
        bool hasRoom = resumed.Lines + number < InputLimits.Lines && reader.Text.Length < InputLimits.FileBytes / 2;
        if (!hasRoom)
        {
            job.Diagnostics.Warn(
                "input_limit",
                Name,
                number,
                $"the input has reached the limit of {InputLimits.Lines:N0} lines "
                    + $"or {InputLimits.FileBytes / 2_000_000:N0} MB",
                "the rest is not read");
        }
        return hasRoom;
    }

    private LiveRecord? Read(ReadOnlySpan<byte> line, string name, int number)
    {
        bool knewSpace = reader.Space is not null;
        LiveRecord? record = null;
        try
        {
            if (line.Length > InputLimits.LineBytes)
            {
                reader.Skip();
                throw InputLimits.LineTooLong(name, number);
            }
            record = reader.Read(line, number);
        }
        catch (InputException refusal)
        {
            Report(At(refusal.Fault, name, number));
            stepHasLines = name == Name;
        }
        if (!knewSpace && reader.Space is { } space)
        {
            Graph empty = new GraphBuilder(Name, space.Dimension).Build();
            CheckOptions(empty);
            omegas.Odometry = Weighting.TriangleOf(weighting.Omega, empty);
            omegas.Loop = Weighting.TriangleOf(weighting.LoopOmega, empty) ?? omegas.Odometry;
        }
        return record;
    }

    private void Report(Fault fault)
    {
        if (job.IsStrict)
        {
            throw new InputException(fault);
        }
        SkippedLines++;
        job.Terminal.PrintError($"warning: {Messages.Of(fault)}; the line is skipped");
    }

    private void EndStep(Steps steps)
    {
        if (stepHasLines && newest is { } pose)
        {
            steps.End(pose, spent);
        }
        stepHasLines = false;
        stepHasPose = false;
        spent = default;
    }

    /// <summary>Of two new poses in one edge, the higher is the newer.</summary>
    private Key? NewPoseOf(LiveRecord record)
    {
        Key? found = record.Vertex is { } vertex && IsNewPose(vertex) ? vertex : null;
        for (int end = 0; end < record.Edge?.Ids.Length; end++)
        {
            var key = new Key(record.Edge.Kind.Ends[end], record.Edge.Ids[end]);
            found = IsNewPose(key) && !(found?.Id > key.Id) ? key : found;
        }
        return found;
    }

    private bool IsNewPose(Key key) => key.Kind == reader.Space!.Pose && smoother.Find(key) is null;

    private void Apply(LiveRecord record)
    {
        if (NewPoseOf(record) is { } pose)
        {
            newest = pose;
            stepHasPose = true;
        }
        if (record.Vertex is { } vertex)
        {
            smoother.SetStart(vertex, record.Value!);
        }
        if (record.Edge is { } edge)
        {
            smoother.Add(edge.Kind == reader.Space!.Relative ? TakeRelative(edge) : edge);
        }
        Array.ForEach(record.Held ?? [], smoother.Hold);
    }

    /// <summary>
    /// Gives the edge with the user's weights. Odometry may reach a pose that a loop named ahead of its time.
    /// </summary>
    private GivenEdge TakeRelative(GivenEdge edge)
    {
        smoother.Frame = frame ?? reader.Frame!.Value;
        bool isLoop = smoother.IsLoop(edge);
        ulong higher = Math.Max(edge.Ids[0], edge.Ids[1]);
        if (!isLoop && newest?.Id == Math.Min(edge.Ids[0], edge.Ids[1]) && !stepHasPose)
        {
            newest = new Key(reader.Space!.Pose, higher);
        }
        double scale = isLoop ? weighting.Gamma : 1;
        double[] omega = (isLoop ? omegas.Loop : omegas.Odometry) ?? edge.Information;
        return edge with
        {
            Information = scale == 1 ? omega : Array.ConvertAll(omega, entry => scale * entry),
            Loss = new Loss(edge.Loss.Kind, scale * edge.Loss.Width),
        };
    }
}
