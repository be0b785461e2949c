using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;
using static PoseGraph.Testing.SampleGraphs;
using static PoseGraph.Tests.IO.GraphText;

namespace PoseGraph.Tests.IO;

/// <summary>The records of iSAM, TORO, hdl_graph_slam, RTAB-Map and Open3D, and g2o's rarer ones.</summary>
public class ForeignRecordTests
{
    private const string Step = $"EDGE_SE3:QUAT 0 1 1 0 0 0 0 0 1 {Unit3}\n";
    private const string Identity = "[1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1]";

    [Fact]
    public void IsamsCostIsThatOfItsOwnResidual()
    {
        var diagnostics = new Diagnostics();
        Graph graph = Read(
            "VERTEX2 0 0 0 0\nVERTEX2 1 1.5 2.25 1.1\nODOMETRY 0 1 1 2 1 2 3 4 5 6 70\nLANDMARK 0 1 0 0 2 3 4",
            diagnostics: diagnostics);
        double[] whitened = [2 * 0.5 + 3 * 0.25 + 4 * 0.1, 5 * 0.25 + 6 * 0.1, 70 * 0.1];
        Assert.Equal(whitened.Sum(entry => entry * entry), CostOf(graph), 1e-10);
        Assert.Equal([4, 6, 25], graph.OtherEdges[0].Information);
        Assert.Equal(3, Assert.Single(diagnostics.Warnings).Line);
    }

    [Theory]
    [InlineData("ODOMETRY 0 1 1 0 0 4 0 0 4 0 0.25", null, 4)]
    [InlineData("ODOMETRY 0 1 1 0 0 4 0 0 4 0 0.25", "Isam", 0.0625)]
    [InlineData("ODOMETRY 0 1 1 0 0 4 0 0 4 0 100", "Gtsam", 0.01)]
    [InlineData("EDGE2 0 1 1 0 0 4 0 0 4 0 5", "Isam", 25)]
    [InlineData("EDGE3 0 1 1 0 0 0 0 0 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 5", "Isam", 100)]
    [InlineData("EDGE3 0 1 1 0 0 0 0 0 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 5", "Toro", 20)]
    [InlineData($"EDGE3 0 1 1 0 0 0 0 3.14159265 {Unit3}", "Toro", 4)]
    [InlineData($"EDGE3 0 1 1 0 0 0 1.57079633 0 {Unit3}", "Toro", 4)]
    public void TheDialectDecidesWithNoWarning(string line, string? dialect, double lastWeight) => Assert.Equal(
        lastWeight,
        Read(line, new ReadOptions(Dialect: dialect is null ? null : Enum.Parse<Dialect>(dialect)))
            .Relative.Information[^1],
        1e-12);

    [Theory]
    [InlineData($"{Step}EDGE_SE3_PLANE 1 5 0 0 1", 2, "too short")]
    [InlineData($"{Step}EDGE_SE3_PLANE 1 5 0 0 0 1 {Unit2}", 2, "normal is zero")]
    [InlineData($"{Step}EDGE_SE3_PLANE 1 0 0 0 1 1 {Unit2}", 2, "a pose on line 1 and a plane on line 2")]
    [InlineData($"VERTEX_TRACKXYZ 5 0 0 0\n{Step}EDGE_SE3_PLANE 1 5 0 0 1 1 {Unit2}", 3, "landmark on line 1")]
    [InlineData($"VERTEX_PLANE 5 0 0 1 0\n{Step}EDGE_SE3_PRIORXY 5 0 0 1 0 1", 3, "plane on line 1")]
    [InlineData($"{Step}EDGE_SE3_PRIORVEC 1 0 0 1 0 0 0 {Unit2}", 2, "direction is zero")]
    [InlineData($"{Step}EDGE_SE3_PRIORQUAT 1 0 0 0 0 {Unit2}", 2, "quaternion is zero")]
    [InlineData($"{Step}EDGE_SE3_TRACKXYZ 1 5 7 0 0 1 {Unit2}", 2, "add PARAMS_SE3OFFSET 7 0 0 0 0 0 0 1")]
    [InlineData($"PARAMS_SE2OFFSET 1 0 0 0\nEDGE_SE2_OFFSET 0 1 4 1 1 0 0 {Unit2}", 2, "SE2OFFSET 4 0 0 0 if")]
    [InlineData($"PARAMS_SE3OFFSET 1 0 0 0 0 0 0 1\nEDGE_SE2_OFFSET 0 1 1 1 1 0 0 {Unit2}", 2, "which is 3D")]
    [InlineData($"{Step}EDGE_BEARING_SE2_XY 0 5 1 1", 2, "is 2D")]
    [InlineData("{\"name\": 1}", 0, "not an Open3D pose graph")]
    [InlineData("{\"class_name\": \"PoseGraph\",\n\"nodes\": [\n{\"pose\": [1,", 3, "cut short")]
    [InlineData("{\"class_name\": \"PoseGraph\",\n\"nodes\": [\n{\"pose\": [1]}]}", 3, "16 numbers")]
    [InlineData($"{{\"class_name\": \"PoseGraph\", \"nodes\": [{{\"pose\": {Identity}}},\n7]}}", 2, "no \"pose\"")]
    [InlineData("{\"PoseGraph\": [[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]}", 1, "nested too deeply")]
    [InlineData("{\"PoseGraph\": 1, \"nodes\": [{\"pose\": [1,0,0,5,0,1,0,0,0,0,1,0,0,0,0,1]}]}", 1, "by columns")]
    public void AFaultIsRefusedWithItsLine(string text, int line, string words)
    {
        InputException refusal = Assert.Throws<InputException>(() => Read(text));
        Assert.Contains(words, refusal.Message);
        Assert.Equal(line, refusal.Fault.Line);
    }

    [Fact]
    public void Open3dsGraphMayBePastedOrHaveItsNumbersQuoted()
    {
        string text = File.ReadAllText(Repository.Evidence("cases/records/open3d_json_a.json"));
        Graph graph = Read(text);
        Assert.Equal([false, false, false], graph.Relative.IsLoop);
        AssertSame(graph, Read($"// saved today\n```json\n{text.Replace("500.0", "\"500\"")}```\n"));
        Assert.Equal(3, Read(text.Replace("false", "true")).LoopCount);
        string stray = text.Replace("id\": 2", "id\": 9");
        Assert.Contains("names node 9", Assert.Throws<InputException>(() => Read(stray)).Message);
    }

    [Fact]
    public void AFixGoesWithItsSkippedVertex()
    {
        var options = new ReadOptions(SkipUnknown: true);
        Assert.Equal([1], Read($"FIX 9 1\nVERTEX_TAG 9 a 0\n{Step}", options, new Diagnostics()).FixedPoses);
        Assert.Throws<InputException>(() => Read($"FIX 8\nVERTEX_TAG 9 a 0\n{Step}", options, new Diagnostics()));
    }

    [Fact]
    public void APointPriorGoesToWhatItsIdNamesLaterInTheFile()
    {
        Graph graph = Read(
            $"EDGE_POINTXYZ_PRIOR 1 1 2 3 {Unit2}\nEDGE_POINTXYZ_PRIOR 5 1 2 3 {Unit2}\n{Step}"
            + $"PARAMS_SE3OFFSET 0 0 0 0 0 0 0 1\nEDGE_SE3_TRACKXYZ 1 5 0 0 0 1 {Unit2}");
        Assert.Equal(
            ["pose 1", "landmark 5"],
            graph.OtherEdges.Where(edges => edges.IsPrior).Select(edges => $"{graph.KeyOf(edges.From[0])}"));
    }

    [Fact]
    public void OffsetEdgesKeepTheirIdsAndCountAsLoops()
    {
        Graph graph = Read(
            $"PARAMS_SE2OFFSET 4 1 0 0\nPARAMS_SE2OFFSET 6 0 2 0\nEDGE_SE2 0 1 1 0 0 {Unit2}\n"
            + $"EDGE_SE2_OFFSET 0 2 4 6 3 1 0 {Unit2}\nEDGE_SE2 1 2 1 0 0 {Unit2}\n");
        Assert.Equal([false, true, false], graph.Relative.IsLoop);
        Assert.Contains($"\nEDGE_SE2_OFFSET 0 2 4 6 3 1 0 {Unit2}\nEDGE_SE2 1 2", Write(graph));
        Graph unnamed = graph with { SensorOffsets = [], Relative = graph.Relative with { LinkedIds = null } };
        AssertSame(graph, Read(Write(unnamed)));
    }

    /// <summary>
    /// A plane's Jacobian leaves out a spin that costs nothing, so it is whole only at a zero residual.
    /// </summary>
    [Theory]
    [InlineData("bearings.g2o")]
    [InlineData("landmarks_3d.g2o")]
    [InlineData("gps_and_gravity.g2o")]
    [InlineData("imu.g2o")]
    [InlineData("walls.g2o")]
    public void JacobiansMatchDifferences(string name)
    {
        Graph graph = Read(File.ReadAllText(Repository.File($"tests/Shared/Records/{name}")));
        EdgeSet[] sets = Array.FindAll(graph.OtherEdges, edges => edges.Kind is GeneralFactorKind);
        Assert.NotEmpty(sets);
        foreach (EdgeSet edges in sets)
        {
            for (int edge = 0; edge < edges.Count; edge++)
            {
                (Matrix<double> error, Vector<double> weighted) = JacobianError(edges, edge, graph.Vertices);
                Assert.InRange((weighted * error).L2Norm(), 0, 1e-6 * weighted.L2Norm());
                if (edges.Kind == PlaneSighting.Kind)
                {
                    Pose3 pose = graph.Vertices.Poses[edges.From[edge]];
                    Plane seen = graph.Vertices.Get<Plane>(edges.To[edge]).InFrameOf(pose);
                    VariableKind.Write(seen, edges.Measurements.AsSpan(4 * edge));
                    error = JacobianError(edges, edge, graph.Vertices).Error;
                }

                Assert.InRange(error.FrobeniusNorm(), 0, 1e-5);
            }
        }
    }

    [Fact]
    public void Open3dsCostIsOursForSmallErrors()
    {
        string text = File.ReadAllText(Repository.PublicData("data/frontends/open3d_fragment_000.json"));
        Graph graph = Read(text);
        PoseList poses = graph.Vertices.Poses;
        var random = new Random(1);
        for (int pose = 0; pose < poses.Count; pose++)
        {
            double[] step = [.. Enumerable.Range(0, 6).Select(_ => 0.02 * random.NextDouble() - 0.01)];
            poses[pose] = poses[pose].Retract(step);
        }

        double expected = JsonNode.Parse(text)!["edges"]!.AsArray().Sum(edge =>
        {
            Matrix<double> miss = MatrixOf(edge!["transformation"]!, 4).Inverse()
                * MatrixOf(poses[(int)edge["target_node_id"]!]).Inverse()
                * MatrixOf(poses[(int)edge["source_node_id"]!]);
            Matrix<double> skew = (miss - miss.Transpose()) / 2;
            Vector<double> residual = CreateVector.Dense(
                [skew[2, 1], skew[0, 2], skew[1, 0], miss[0, 3], miss[1, 3], miss[2, 3]]);
            return residual * MatrixOf(edge["information"]!, 6) * residual;
        });
        Assert.Equal(1, CostOf(graph) / expected, 1e-4);
    }

    private static double CostOf(Graph graph) =>
        Residuals.Squares(graph.Relative, graph.Frame, graph.Vertices).Sum();

    private static Matrix<double> MatrixOf(JsonNode list, int order) =>
        CreateMatrix.DenseOfColumnMajor(order, order, list.AsArray().Select(number => (double)number!));

    private static Matrix<double> MatrixOf(Pose3 pose) => CreateMatrix.Dense(4, 4, (row, column) =>
        row == 3 ? column / 3 : column == 3 ? pose.Position[row] : pose.Rotation.ToMatrix()[row][column]);

    /// <summary>Gives the analytic Jacobian less the numeric one, and Ωr.</summary>
    private static (Matrix<double> Error, Vector<double> Weighted) JacobianError(
        EdgeSet edges, int edge, Estimate estimate)
    {
        var kind = (GeneralFactorKind)edges.Kind;
        double[] values = new double[kind.ValueLength];
        double[] residual = new double[kind.ResidualSize];
        double[] analytic = new double[kind.ResidualSize * kind.JacobianWidth];
        double[] numeric = new double[analytic.Length];
        kind.Gather(edges, edge, estimate, values);
        kind.Evaluate(edges, edge, new FactorValues(kind.Ends, values), residual);
        Assert.True(kind.TryDifferentiate(edges, edge, new FactorValues(kind.Ends, values), analytic));
        kind.DifferentiateNumerically(edges, edge, values, numeric);
        return (
            Matrix<double>.Build.DenseOfRowMajor(
                kind.ResidualSize, kind.JacobianWidth, analytic.Zip(numeric, (first, second) => first - second)),
            UpperTriangle.ToMatrix(edges.InformationOf(edge)) * CreateVector.Dense(residual));
    }
}
