using System.Text.Json;
using System.Text.Json.Serialization;
using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>Saves a shard with all that its rows and pictures need, and joins the shards of a sweep.</summary>
internal static partial class ShardFile
{
    public static void Write(Stream stream, Sweep shard) =>
        JsonSerializer.Serialize(stream, shard, Layout.Default.Sweep);

    public static Sweep Read(Stream stream, string name)
    {
        try
        {
            return JsonSerializer.Deserialize(stream, Layout.Default.Sweep) is { } shard && IsSound(shard)
                ? shard
                : throw Damaged();
        }
        catch (JsonException)
        {
            throw Damaged();
        }

        InputException Damaged() => new(
            name,
            0,
            "this is not a shard, or it is damaged",
            new Remedy("give the sweep.K-of-N.json files that the shards of a sweep wrote", "Shard"));
    }

    /// <summary>The whole sweep. Refuses shards of different sweeps, and a set with one missing.</summary>
    public static Sweep Merge(IReadOnlyList<(string Name, Sweep Shard)> files)
    {
        (string firstName, Sweep first) = files[0];
        foreach ((string name, Sweep shard) in files)
        {
            if (shard.Plan != first.Plan || shard.Shard.Count != first.Shard.Count)
            {
                throw new InputException(
                    name,
                    0,
                    $"this shard and {firstName} are of different sweeps",
                    "run every shard with the same graphs and options");
            }
        }

        // A shard that was run twice gave the same numbers twice.
        Sweep[] shards = [.. files.Select(file => file.Shard).DistinctBy(shard => shard.Shard.Index)];
        if (shards.Length < first.Shard.Count)
        {
            int missing =
                Enumerable.Range(1, first.Shard.Count).Except(shards.Select(shard => shard.Shard.Index)).First();
            throw new InputException(
                $"shard {missing}/{first.Shard.Count} is missing ({shards.Length} of {first.Shard.Count} were found)",
                new Remedy("run it, and merge every shard", "Merge"));
        }

        SweepRun[] runs = [.. shards.SelectMany(shard => shard.Runs).OrderBy(run => run.Number)];
        Sweep whole = shards.MinBy(shard => shard.Shard.Index)! with { Shard = new Shard(1, 1), Runs = runs };
        return IsSound(whole) && whole.Runs is [.., var last] && last.Number == whole.Runs.Length
            ? whole
            : throw new InputException("these shards do not add up to one sweep", "run them again");
    }

    private static bool IsSound(Sweep sweep) => sweep.Shard.Index >= 1 && sweep.Shard.Index <= sweep.Shard.Count
        && Array.TrueForAll(sweep.Graphs, IsSound)
        && Array.TrueForAll(sweep.Runs, run => run is not null && (uint)run.Graph < sweep.Graphs.Length
            && (run.Solved is null || Fits(run.Solved, sweep.Graphs[run.Graph])));

    private static bool IsSound(GraphOutline graph) => graph is { Dimension: 2 or 3 }
        && graph.From.Length == graph.To.Length && graph.From.Length == graph.IsLoop.Length
        && IsEmptyOr(graph.Measurements, graph.From.Length * PoseList.StrideOf(graph.Dimension))
        && IsEmptyOr(graph.Odometry, graph.PoseIds.Length * PoseList.StrideOf(graph.Dimension))
        && graph.From.Concat(graph.To).Concat(graph.Truth?.Poses ?? []).All(pose => (uint)pose < graph.PoseIds.Length)
        && (graph.Truth is not { } truth
            || truth.Values.Length == truth.Poses.Length * PoseList.StrideOf(truth.Dimension));

    private static bool IsEmptyOr(double[] values, int length) => values.Length == 0 || values.Length == length;

    private static bool Fits(SolvedRun run, GraphOutline graph) =>
        run.Poses.Length == graph.PoseIds.Length * PoseList.StrideOf(graph.Dimension)
        && run.Landmarks.Length == graph.Dimension * graph.LandmarkIds.Length
        && run.Omega?.Length is null or 6 or 21;

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        UseStringEnumConverter = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Sweep))]
    private sealed partial class Layout : JsonSerializerContext;
}
