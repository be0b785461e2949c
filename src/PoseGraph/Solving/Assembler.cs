using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>Runs a pass over the edges, slice by slice. The bits do not depend on the threads.</summary>
internal sealed class Assembler(int threads) : IParallelWork
{
    private readonly double[] costs = new double[ProblemStructure.MostSlices];
    private (Problem Problem, State State, Assembly Assembly) pass;

    /// <summary>Returns the cost, and sets half its gradient and the matrix that the assembly asks for.</summary>
    public double Assemble(Problem problem, State state, in Assembly assembly)
    {
        pass = (problem, state, assembly);
        Team.Run(this, problem.Structure.SliceCount, threads);
        double cost = 0;
        foreach (double part in costs.AsSpan(0, problem.Structure.SliceCount))
        {
            cost += part;
        }

        return cost;
    }

    void IParallelWork.Run(int item, int worker)
    {
        (Problem problem, State state, Assembly assembly) = pass;
        BlockLayout layout = assembly.Layout;
        (int first, int end) = problem.Structure.ColumnsOf(item);
        assembly.Gradient.AsSpan(layout.Offsets[first]..layout.Offsets[end]).Clear();
        assembly.Matrix?.Clear(first, end);
        double cost = 0;
        for (int set = 0; set < problem.Batches.Length; set++)
        {
            cost += problem.Batches[set].Assemble(state, problem.Structure.PlacesOf(set), item, assembly);
        }

        if (assembly is { FollowsArcs: true, Curvature: > 0 })
        {
            Retraction.AddCurvatureOfArcs(problem, assembly, first, end);
        }
        costs[item] = cost;
    }
}
