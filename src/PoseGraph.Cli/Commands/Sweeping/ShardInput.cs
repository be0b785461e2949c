using System.Globalization;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary>What <c>--shard</c> and <c>--merge</c> are given.</summary>
internal static class ShardInput
{
    /// <summary>Null unless the text is K/N with K from 1 to N.</summary>
    public static Shard? Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && index >= 1 && index <= count
            ? new Shard(index, count)
            : null;

    /// <summary>The whole sweep, from shard files or from folders that hold them.</summary>
    public static Sweep Merge(Job job, string[] paths) => ShardFile.Merge(
    [
        .. paths.SelectMany(FilesAt).Distinct().Select(path =>
        {
            using Stream stream = job.StartReading(path);
            return (Job.NameOf(path), ShardFile.Read(stream, Job.NameOf(path)));
        }),
    ]);

    /// <summary>A shard's table stands for the file beside it, so that <c>shards/*</c> works.</summary>
    private static IEnumerable<string> FilesAt(string path)
    {
        if (!Directory.Exists(path))
        {
            string beside = Path.ChangeExtension(path, ".json");
            return [Path.GetExtension(path) is ".csv" or ".md" && File.Exists(beside) ? beside : path];
        }

        string[] found =
            Directory.GetFiles(path, "sweep.*-of-*.json", new EnumerationOptions { RecurseSubdirectories = true });
        return found.Length > 0
            ? found.Order(StringComparer.Ordinal)
            : throw new InputException(
                path, 0, "this folder holds no sweep.K-of-N.json", "name the folder that --shard wrote to");
    }
}
