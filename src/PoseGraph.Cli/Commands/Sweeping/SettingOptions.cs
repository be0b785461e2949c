using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary>The weights of <c>optimize</c>, as lists and ranges.</summary>
internal sealed class SettingOptions
{
    private readonly Option<string[]> gamma = Flags.Texts(
        "--gamma", "LIST", "Weights of loop closures: 0.1,1,10, or 0.01..100:9 for nine on a log scale [default: 1]");

    private readonly Option<string[]> omega = Flags.Texts(
        "--omega", "W", "An Ω as for optimize, or `file`; repeatable. Any entry may be a range: 1,1,1..1000:4");

    private readonly Option<string[]> sigma = Flags.Texts("--sigma", "S", "The same, as standard deviations");
    private readonly Option<string[]> loopOmega = Flags.Texts("--omega-loop", "W", "The same, for loop closures alone");
    private readonly Option<string?> file = Flags.Text(
        "--settings", "FILE", "A CSV with a setting a row, under the headings gamma, omega, sigma, omega_loop, name");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [gamma, omega, sigma, loopOmega, file];

    /// <summary>The product of the lists. A file's rows take from the lists whatever they leave blank.</summary>
    public Setting[] SettingsOf(Job job)
    {
        var lists = new SettingGrid(
            Ranges.Values(job.Get(gamma).SelectMany(list => list.Split(',')), FaultIn(gamma)),
            Matrices(job, omega),
            Matrices(job, sigma),
            Matrices(job, loopOmega));
        if (job.Get(file) is not { } path)
        {
            return SettingGrid.Expand([lists]);
        }

        using Stream stream = job.OpenInput(path);
        SettingGrid[] rows = SettingsReader.Read(stream, Job.NameOf(path), job.Diagnostics);
        string? unused = lists.Gammas is not [] && rows.All(row => row.Gammas is not []) ? gamma.Name
            : lists.HasMatrices && rows.All(row => row.HasMatrices) ? (lists.Omegas is [] ? sigma : omega).Name
            : lists.LoopOmegas is not [] && rows.All(row => row.LoopOmegas is not []) ? loopOmega.Name
            : null;
        return unused is null
            ? SettingGrid.Expand(rows.Select(row => row.Or(lists)))
            : throw new InputException(
                Job.NameOf(path), 0, $"every row overrides {unused}", "drop the option or the column");
    }

    private static string?[] Matrices(Job job, Option<string[]> option) =>
        [.. job.Get(option).SelectMany(text => Ranges.Matrices(text.Split(','), FaultIn(option)))];

    private static Ranges.Refusal FaultIn(Option option) =>
        (problem, remedy) => new($"in {option.Name}, {problem}", remedy);
}
