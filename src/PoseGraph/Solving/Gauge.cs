using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// Holds the directions that priors leave free, at each floating part's lowest pose. It adds a prior on just those
/// directions. The true cost does not change along them, so at the optimum that prior is met exactly and costs nothing.
/// </summary>
internal static class Gauge
{
    /// <summary>An eigenvalue below this share of its block's trace is rounding error.</summary>
    private const double Negligible = 1e-12;

    /// <summary>The problem with a further batch of such priors, or unchanged if nothing is free.</summary>
    public static Problem Hold(Problem problem, State state)
    {
        (Graph graph, ProblemStructure structure) = (problem.Graph, problem.Structure);
        if (structure.FloatingParts.Length == 0)
        {
            return problem;
        }

        int size = graph.Relative.ResidualSize;
        Dictionary<int, Matrix<double>> known =
            structure.FloatingParts.ToDictionary(structure.Forest.RootOf, _ => Matrix<double>.Build.Dense(size, size));
        int[] leaders = Array.ConvertAll(structure.Forest.PartOf, structure.Forest.RootOf);
        for (int vertex = 0; vertex < leaders.Length; vertex++)
        {
            bool moves = !structure.IsHeld(vertex) && state.Estimate.KindOf(vertex).MovesWithMap;
            leaders[vertex] = moves && known.ContainsKey(leaders[vertex]) ? leaders[vertex] : -1;
        }

        foreach ((int root, _, Matrix<double> block) in new RigidGroups(problem, state, leaders).Terms())
        {
            known[root] += block;
        }

        double stiffness = Math.Max(1, problem.Batches.Max(batch => Vectors.LargestMagnitude(batch.Edges.Information)));
        (int Root, double[] Omega)[] holds =
        [
            .. from part in known
               let omega = Weights(graph.Space, part.Value, graph.Vertices.Poses[part.Key].Rotation, stiffness)
               where omega.Any(entry => entry != 0)
               select (part.Key, omega),
        ];
        if (holds.Length == 0)
        {
            return problem;
        }

        int[] roots = [.. holds.Select(hold => hold.Root)];
        var priors = new EdgeSet(graph.Space.PosePrior)
        {
            Ends = [roots],
            Lines = new int[roots.Length],
            Measurements = graph.Vertices.Poses.Subset(roots).Values,
            Information = [.. holds.SelectMany(hold => hold.Omega)],
        };
        return problem with { Batches = [.. problem.Batches, FactorBatch.For(priors, graph.Frame)] };
    }

    /// <summary>The poses held in some direction, rising. Poses without edges are left out.</summary>
    public static int[] HeldPoses(Problem problem)
    {
        SpanningForest forest = problem.Structure.Forest;
        SortedSet<int> held = [.. problem.Graph.FixedPoses];
        for (int part = 0; part < forest.PartCount; part++)
        {
            int root = forest.RootOf(part);
            if (forest.LinksOf(part).Length > 1 && root < problem.Graph.PoseCount && problem.Structure.IsHeld(root))
            {
                held.Add(root);
            }
        }

        bool hasGaugePriors = problem.Batches.Length > problem.Graph.OtherEdges.Length + 1;
        held.UnionWith(hasGaugePriors ? problem.Batches[^1].Edges.From : []);
        return [.. held];
    }

    /// <summary>
    /// Ω for a pose prior, given the information on the part's rigid motion and the frame of that prior.
    /// </summary>
    private static double[] Weights(PoseSpace space, Matrix<double> known, Rotation3 frame, double stiffness)
    {
        int size = space.TangentSize, shifts = space.Dimension, rotations = space.RotationSize;
        Matrix<double> translation = known.SubMatrix(0, shifts, 0, shifts);
        Matrix<double> coupling = known.SubMatrix(0, shifts, shifts, rotations);
        Matrix<double> rotation = known.SubMatrix(shifts, rotations, shifts, rotations);
        Matrix<double> freeShifts = NullProjector(translation, translation.Trace());

        // A rotation is free when some translation can make up for it.
        Matrix<double> filled = translation + Math.Max(translation.Trace(), 1e-100) * freeShifts;
        Matrix<double> unanswered = rotation - coupling.TransposeThisAndMultiply(filled.Solve(coupling));
        Matrix<double> free = freeShifts.DiagonalStack(NullProjector(unanswered, rotation.Trace()));

        double[] axes = new double[size * size];
        space.SetWorldAxes(frame, axes);
        Matrix<double> toWorld = Matrix<double>.Build.DenseOfRowMajor(size, size, axes);
        Matrix<double> omega = stiffness * toWorld.TransposeThisAndMultiply(free * toWorld);
        return [.. Enumerable.Range(0, size).SelectMany(row => omega.Row(row).Skip(row))];
    }

    private static Matrix<double> NullProjector(Matrix<double> symmetric, double scale)
    {
        Evd<double> modes = symmetric.Evd(Symmetricity.Symmetric);
        Matrix<double> isFree = Matrix<double>.Build.DenseDiagonal(
            symmetric.RowCount, symmetric.RowCount, mode => modes.EigenValues[mode].Real <= Negligible * scale ? 1 : 0);
        return modes.EigenVectors * isFree.TransposeAndMultiply(modes.EigenVectors);
    }
}
