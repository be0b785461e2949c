using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Fusing;

/// <summary>What one solve of a fusion says about its weights and about each fix.</summary>
internal sealed class FusionResiduals
{
    private readonly VarianceComponent[] components = new VarianceComponent[6];

    public FusionResiduals(FusionModel model, Marginals marginals, NoiseLevels levels)
    {
        Graph graph = marginals.Graph;
        foreach ((int edge, int axis, double residual, double weight, double predicted) in Numbers(marginals, 0))
        {
            if (edge < model.StepCount || model.IsUnweightedLoop(edge))
            {
                int component = (edge < model.StepCount ? 0 : 2) + (axis < graph.Dimension ? 0 : 1);
                components[component] = components[component].With(residual, weight, predicted);
            }
        }

        int fixes = graph.EdgeCount - graph.Relative.Count;
        Surprises = new double[fixes];
        foreach ((int fix, int axis, double residual, double weight, double predicted) in
            fixes > 0 ? Numbers(marginals, 1) : [])
        {
            if (axis < 2 || model.MeasuresHeight)
            {
                int component = axis < 2 ? 4 : 5;
                components[component] = components[component].With(residual, weight, predicted);

                // Leaving the fix out would divide both the residual and the predicted variance by this.
                double redundancy = Math.Max(1 - weight * predicted, 1e-9);
                double variance = Math.Pow(model.SigmaOf(fix, levels)[axis], 2) + predicted / redundancy;
                Surprises[fix] += Math.Pow(residual / redundancy, 2) / variance;
            }
        }
    }

    public VarianceComponent StepTranslation => components[0];

    public VarianceComponent StepRotation => components[1];

    public VarianceComponent LoopTranslation => components[2];

    public VarianceComponent LoopRotation => components[3];

    public VarianceComponent Horizontal => components[4];

    public VarianceComponent Vertical => components[5];

    /// <summary>
    /// The squared distance of each fix from where all the others put it, in standard deviations. For true fixes it
    /// follows χ², with a degree of freedom for each measured axis.
    /// </summary>
    public double[] Surprises { get; }

    private static IEnumerable<(int Edge, int Axis, double Residual, double Weight, double Predicted)> Numbers(
        Marginals marginals, int set)
    {
        EdgeSet edges = marginals.Graph.EdgeSets[set];
        int size = edges.ResidualSize;
        double[] residuals = Residuals.Of(edges, marginals.Graph.Frame, marginals.Estimate);
        var predicted = new double[edges.InformationSize];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            marginals.OfResidual(set, edge, predicted);
            for (int axis = 0; axis < size; axis++)
            {
                double variance = predicted[UpperTriangle.Index(size, axis, axis)];
                yield return (edge, axis, residuals[edge * size + axis], edges.WeightOf(edge, axis), variance);
            }
        }
    }
}
