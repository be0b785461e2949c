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
            leaders[vertex] = known.ContainsKey(leaders[vertex]) && !structure.IsHeld(vertex) ? leaders[vertex] : -1;
        }

        foreach ((int root, _, Matrix<double> block) in new RigidGroups(problem, state, leaders).Terms())
        {
            known[root] += block;
        }

        double stiffness = Math.Max(1, problem.Batches.Max(batch => Vectors.LargestMagnitude(batch.Edges.Information)));
        (int Root, double[] Omega)[] holds =
        [
            .. from part in known
               let omega = Weights(part.Value, graph.Vertices.Poses[part.Key].Rotation, stiffness)
               where omega.Any(entry => entry != 0)
               select (part.Key, omega),
        ];
        if (holds.Length == 0)
        {
            return problem;
        }

        int[] roots = [.. holds.Select(hold => hold.Root)];
        var priors = new EdgeSet(EdgeKind.PosePrior, graph.Dimension)
        {
            From = roots,
            To = roots,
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
            if (forest.LinksOf(part).Length > 1 && problem.Structure.IsHeld(forest.RootOf(part)))
            {
                held.Add(forest.RootOf(part));
            }
        }

        bool hasGaugePriors = problem.Batches.Length > problem.Graph.OtherEdges.Length + 1;
        held.UnionWith(hasGaugePriors ? problem.Batches[^1].Edges.From : []);
        return [.. held];
    }

    /// <summary>
    /// Ω for a pose prior, given the information on the part's rigid motion and the frame of that prior.
    /// </summary>
    private static double[] Weights(Matrix<double> known, Rotation3 frame, double stiffness)
    {
        int size = known.RowCount, shifts = size == 3 ? 2 : 3, turns = size - shifts;
        Matrix<double> translation = known.SubMatrix(0, shifts, 0, shifts);
        Matrix<double> coupling = known.SubMatrix(0, shifts, shifts, turns);
        Matrix<double> rotation = known.SubMatrix(shifts, turns, shifts, turns);
        Matrix<double> freeShifts = NullProjector(translation, translation.Trace());

        // A turn is free when some translation can make up for it.
        Matrix<double> filled = translation + Math.Max(translation.Trace(), 1e-100) * freeShifts;
        Matrix<double> unanswered = rotation - coupling.TransposeThisAndMultiply(filled.Solve(coupling));
        Matrix<double> free = freeShifts.DiagonalStack(NullProjector(unanswered, rotation.Trace()));

        Matrix3 axes = frame.ToMatrix();
        Matrix<double> toWorld = Matrix<double>.Build.Dense(3, 3, (row, column) => axes[row][column]);
        toWorld = toWorld.SubMatrix(0, shifts, 0, shifts)
            .DiagonalStack(toWorld.SubMatrix(3 - turns, turns, 3 - turns, turns));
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
