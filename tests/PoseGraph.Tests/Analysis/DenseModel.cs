using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Tests.Analysis;

/// <summary>Derivatives by central differences along the world's axes, which share no code with the solver's.</summary>
internal sealed class DenseModel
{
    private readonly Graph graph;
    private readonly Estimate estimate;
    private readonly List<(int Vertex, int Axis)> unknowns = [];

    public DenseModel(Graph graph, Estimate estimate, Func<int, int, bool> isHeld)
    {
        (this.graph, this.estimate) = (graph, estimate);
        unknowns.AddRange(
            from vertex in Enumerable.Range(0, graph.PoseCount + graph.LandmarkCount)
            from axis in Enumerable.Range(0, SizeOf(vertex))
            where !isHeld(vertex, axis)
            select (vertex, axis));
    }

    public static double[] Eigenvalues(Matrix<double> symmetric) =>
        [.. symmetric.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];

    public Matrix<double> Jacobian(EdgeSet edges) => Matrix<double>.Build.DenseOfColumnArrays(
        unknowns.Select((_, index) => Residuals.Of(edges, graph.Frame, Moved((index, 1e-6)))
            .Zip(Residuals.Of(edges, graph.Frame, Moved((index, -1e-6))), (up, down) => (up - down) / 2e-6).ToArray()));

    /// <summary>JᵀΩJ, with each switchable edge at the weight that its switch gives it.</summary>
    public Matrix<double> GaussNewton() => graph.EdgeSets.Select(edges =>
    {
        int size = edges.ResidualSize;
        double[] squares = Residuals.Squares(edges, graph.Frame, estimate);
        Matrix<double> jacobian = Jacobian(edges);
        Matrix<double> omega = Matrix<double>.Build.Dense(jacobian.RowCount, jacobian.RowCount, (row, column) =>
        {
            double width = edges.Losses?[row / size].Width ?? 0;
            double weight = width == 0 ? 1 : Math.Pow(width / (width + squares[row / size]), 2);
            int entry = UpperTriangle.Index(size, row % size, column % size);
            return row / size == column / size ? weight * edges.InformationOf(row / size)[entry] : 0;
        });
        return jacobian.TransposeThisAndMultiply(omega * jacobian);
    }).Aggregate((sum, term) => sum + term);

    public Matrix<double> Hessian() => Matrix<double>.Build.Dense(unknowns.Count, unknowns.Count, (row, column) =>
    {
        const double Step = 1e-4;
        return (Cost(1, 1) - Cost(1, -1) - Cost(-1, 1) + Cost(-1, -1)) / (4 * Step * Step);

        double Cost(int first, int second) =>
            Residuals.Cost(graph, Moved((row, first * Step), (column, second * Step)));
    });

    /// <summary>A vertex's upper triangle, with zeros for what is held.</summary>
    public double[] Triangle(Matrix<double> covariance, int vertex) =>
    [
        .. from row in Enumerable.Range(0, SizeOf(vertex))
           from column in Enumerable.Range(row, SizeOf(vertex) - row)
           let first = unknowns.IndexOf((vertex, row))
           let second = unknowns.IndexOf((vertex, column))
           select first < 0 || second < 0 ? 0 : covariance[first, second],
    ];

    private int SizeOf(int vertex) => vertex < graph.PoseCount ? graph.Relative.ResidualSize : graph.Dimension;

    private Estimate Moved(params (int Unknown, double Step)[] steps)
    {
        Estimate moved = estimate.Copy();
        foreach (var vertex in steps.GroupBy(step => unknowns[step.Unknown].Vertex))
        {
            var change = new double[6];
            vertex.ToList().ForEach(step => change[unknowns[step.Unknown].Axis] += step.Step);
            if (vertex.Key >= graph.PoseCount)
            {
                (Point3.Of(moved.ValueOf(vertex.Key)) + Point3.Of(change)).CopyTo(moved.ValueOf(vertex.Key));
            }
            else if (graph.Dimension == 2)
            {
                ref Pose2 pose = ref moved.Poses.Planar[vertex.Key];
                pose = new Pose2(pose.X + change[0], pose.Y + change[1], pose.Theta + change[2]);
            }
            else
            {
                ref Pose3 pose = ref moved.Poses.Spatial[vertex.Key];
                pose = new Pose3(
                    pose.Position + new Point3(change[0], change[1], change[2]),
                    Rotation3.Exp(new Point3(change[3], change[4], change[5])) * pose.Rotation);
            }
        }

        return moved;
    }
}
