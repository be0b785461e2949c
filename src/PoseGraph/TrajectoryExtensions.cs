using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph;

/// <summary>Loads, saves and compares a <see cref="Trajectory"/>.</summary>
public static class TrajectoryExtensions
{
    extension(Trajectory)
    {
        /// <summary>Reads the poses of a table or a graph, plain or gzipped. The content tells which.</summary>
        /// <exception cref="InputException">The file is missing or cannot be used.</exception>
        public static Trajectory Load(string path)
        {
            using Stream stream = InputFile.Open(path);
            return Trajectory.Load(stream, path);
        }

        /// <summary>Reads the same from a stream, which stays open. Messages call it <paramref name="name"/>.</summary>
        /// <exception cref="InputException">The text cannot be used.</exception>
        public static Trajectory Load(Stream stream, string name)
        {
            var diagnostics = new Diagnostics();
            Trajectory read = TrajectoryReader.ReadFile(stream, name, diagnostics).Path;
            return read.WithWarnings(diagnostics.Warnings);
        }
    }

    /// <summary>Writes the poses to a <c>.csv</c>, <c>.tum</c>, <c>.kitti</c> or <c>.g2o</c> file.</summary>
    /// <exception cref="InputException">The name has another ending.</exception>
    public static void Save(this Trajectory trajectory, string path)
    {
        PoseFormat format = PoseFormats.Require(path);
        using FileStream stream = File.Create(path);
        trajectory.Save(stream, format);
    }

    /// <summary>Writes the poses to a stream, which stays open. A g2o file gets vertices and no edges.</summary>
    public static void Save(this Trajectory trajectory, Stream stream, PoseFormat format)
    {
        if (format != PoseFormat.G2o)
        {
            TrajectoryWriter.Write(stream, trajectory, format);
            return;
        }

        Graph graph = TrajectoryGraph.Of(trajectory, "trajectory");
        GraphWriter.Write(stream, graph, StoredEstimate.Of(graph));
    }

    /// <summary>
    /// Measures the errors of an estimate. Poses are paired by time if both have times, else by id, else in order.
    /// </summary>
    /// <exception cref="InputException">An option is out of range, or no poses can be paired.</exception>
    public static TrajectoryErrors CompareWith(
        this Trajectory estimate, Trajectory truth, CompareOptions? options = null)
    {
        options ??= new CompareOptions();
        options.Check();
        var pairing = new Pairing(PairingKey.Auto, options.MaxTimeDifference, options.TimeOffset);
        PosePairs pairs = pairing.Match(estimate, truth);
        var comparison = new Comparison(estimate, truth, pairs, options.ToAlignment(), new Delta(options.Delta));
        return new TrajectoryErrors(comparison);
    }
}
