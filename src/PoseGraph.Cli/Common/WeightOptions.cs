using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.Cli.Common;

/// <summary>The options that set one γ and one Ω.</summary>
/// <param name="mayEstimate">False for a command that takes Ω as given, and so refuses <c>--omega auto</c>.</param>
internal sealed class WeightOptions(bool mayEstimate = true)
{
    private readonly Option<double?> gamma =
        Flags.NotNegative("--gamma", "G", "Weight of loop closures against odometry [default: 1]");

    private readonly Option<string?> omega = Flags.Text(
        "--omega",
        "W",
        "Ω of every pose-to-pose edge: its diagonal, such as 1,1,100, "
            + (mayEstimate ? "its upper triangle, or auto to estimate it " : "or its upper triangle ")
            + "[default: the file's, else I]");

    private readonly Option<string?> sigma =
        Flags.Text("--sigma", "S", "The same as standard deviations, such as 0.1,0.1,0.01; half angles in 3D");
    private readonly Option<string?> loopOmega = Flags.Text("--omega-loop", "W", "Ω of loop closures alone");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [gamma, omega, sigma, loopOmega];

    /// <summary>
    /// The numbers of an option such as <c>--omega</c>. Whether they suit the graph is checked later.
    /// </summary>
    public static double[] ParseOmega(string option, string text) => Flags.ParseNumbers(text)
        ?? throw new InputException(
            $"{option} cannot be '{text}'", "give numbers with commas between, such as 1,1,100");

    /// <summary>The diagonal of Ω for standard deviations.</summary>
    public static double[] ParseSigma(string option, string text) =>
        Flags.ParseNumbers(text) is { Length: 3 or 6 } deviations
        && Array.TrueForAll(deviations, value => value is > 1e-150 and < 1e150)
            ? Array.ConvertAll(deviations, value => 1 / value * (1 / value))
            : throw new InputException(
                $"{option} cannot be '{text}'",
                "give 3 numbers above 0 (6 in 3D) with commas between, such as 0.1,0.1,0.01");

    /// <summary>The weights for the texts of the options, or of one setting of a sweep.</summary>
    public static Weighting Parse(double gamma, string? omega, string? sigma, string? loopOmega) => new(
        gamma,
        (omega, sigma) switch
        {
            (null, null) => null,
            ({ } text, null) => IsAuto(text) ? null : ParseOmega("--omega", text),
            (null, { } text) => ParseSigma("--sigma", text),
            _ => throw new InputException("--omega and --sigma both set Ω", "drop one"),
        },
        loopOmega is null ? null : ParseOmega("--omega-loop", loopOmega))
    {
        EstimatesOmega = IsAuto(omega),
    };

    /// <summary>Refuses <c>--sigma</c> of the wrong length, which could pass for an upper triangle.</summary>
    public static void CheckSigma(string? text, Graph graph)
    {
        if (text is not null && ParseSigma("--sigma", text).Length != graph.Relative.ResidualSize)
        {
            throw new InputException(
                $"{graph.Name} is {graph.Dimension}D", $"give --sigma {graph.Relative.ResidualSize} numbers");
        }
    }

    /// <summary>Call it before the work.</summary>
    public Weighting Read(Job job) => IsAuto(job.Get(omega)) && !mayEstimate
        ? throw new InputException(
            "this command takes Ω as given, and cannot estimate it", "use `posegraph optimize --omega auto`")
        : Parse(job.Get(gamma) ?? 1, job.Get(omega), job.Get(sigma), job.Get(loopOmega));

    public void CheckSigma(Job job, Graph graph) => CheckSigma(job.Get(sigma), graph);

    private static bool IsAuto(string? text) => "auto".Equals(text, StringComparison.OrdinalIgnoreCase);
}
