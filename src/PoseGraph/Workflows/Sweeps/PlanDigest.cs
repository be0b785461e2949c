using System.Runtime.InteropServices;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>
/// A 64-bit FNV-1a hash of all that decides a sweep's numbers, to catch shards that were mixed up by accident.
/// </summary>
internal sealed class PlanDigest
{
    private ulong hash = 0xCBF29CE484222325;

    private PlanDigest()
    {
    }

    /// <summary>File names and threads do not count, as they may differ between machines.</summary>
    /// <param name="graphs">In the order given.</param>
    /// <param name="settings">Likewise.</param>
    /// <param name="others">Any further options, as text.</param>
    public static string Of(SweptGraph[] graphs, Setting[] settings, string others)
    {
        var digest = new PlanDigest();
        digest.Add<char>($"{others} {string.Join<Setting>(' ', settings)}");
        foreach ((Graph graph, _, SolverOptions options, PairedTruth? truth, _) in graphs)
        {
            digest.Add<char>($"{graph.Frame} {options with { Start = null, Threads = null, Observer = null }}");
            digest.Add<ulong>(graph.PoseIds).Add<int>(graph.FixedPoses).Add<double>(graph.Vertices.Poses.Values);
            digest.Add<double>(options.Start?.Poses.Values).Add<int>(truth?.Poses).Add<double>(truth?.Values);
            foreach (EdgeSet edges in graph.EdgeSets)
            {
                digest.Add<int>(edges.From).Add<int>(edges.To).Add<bool>(edges.IsLoop);
                digest.Add<double>(edges.Measurements).Add<double>(edges.Information).Add<double>(
                    edges.Losses?.Select(loss => loss.Width).ToArray());
            }
        }

        return $"{digest.hash:x16}";
    }

    private PlanDigest Add<TValue>(ReadOnlySpan<TValue> values)
        where TValue : unmanaged
    {
        foreach (byte part in MemoryMarshal.AsBytes(values))
        {
            hash = (hash ^ part) * 0x100000001B3;
        }

        return this;
    }
}
