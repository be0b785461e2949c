using System.Globalization;
using System.Text.Json.Nodes;
using static PoseGraph.Testing.SampleGraphs;

namespace PoseGraph.Cli.Tests;

/// <summary>
/// Graphs that other optimizers get wrong, in 2D and in 3D. Most lie along x, where the optimum has a closed form: a
/// cycle of n unit-weight edges that misses by m costs m² / n, and each edge gives way by m / n.
/// </summary>
public abstract class AwkwardGraphTests(int dimension) : Sandbox
{
    private string Unit => dimension == 2 ? Unit2 : Unit3;

    /// <summary>Steps of 2 and 3, and a loop of 5.6: cost 0.12, with poses 2.2 and 5.4 from the first.</summary>
    private string[] Triangle => [Edge(0, 1, 2), Edge(1, 2, 3), Edge(0, 2, 5.6)];

    [Fact]
    public void EdgesAloneStartAtTheOrigin() => AssertSolved(Triangle, 0.12, (0, 0), (2, 5.4));

    [Fact]
    public void VerticesMayFollowTheirEdgesAndTheLowestIsHeld() =>
        AssertSolved([.. Triangle, Vertex(2, 0), Vertex(1, 0), Vertex(0, -8)], 0.12, (0, -8), (2, -2.6));

    [Fact]
    public void FixHoldsThePoseThatItNames() =>
        AssertSolved([Vertex(0, 0), Vertex(1, 10), Vertex(2, 0), "FIX 1", .. Triangle], 0.12, (0, 7.8), (1, 10));

    [Fact]
    public void WildVerticesDoNotMislead() =>
        AssertSolved([Vertex(0, 0), Vertex(1, -40, 3), Vertex(2, 90, -2), .. Triangle], 0.12, (2, 5.4));

    [Fact]
    public void EarthCentredCoordinatesLoseNothing() =>
        AssertSolved(
            [Vertex(0, 6378137.25), Vertex(1, 6378139), Vertex(2, 6378142), .. Triangle], 0.12, (2, 6378142.65));

    [Theory]
    [InlineData(40, 70, 900)]
    [InlineData(ulong.MaxValue - 2, ulong.MaxValue - 1, ulong.MaxValue)]
    public void IdsMayBeSparseOrHuge(ulong first, ulong second, ulong third) =>
        AssertSolved([Edge(first, second, 2), Edge(second, third, 3), Edge(first, third, 5.6)], 0.12, (third, 5.4));

    [Fact]
    public void ABackwardEdgeIsSeenFromItsFirstPose()
    {
        AssertSolved([Edge(1, 0, 4, Math.PI / 2)], 0);
        SavedPoses.AssertHas("poses.csv", "1", Pose(0, 4, -Math.PI / 2));
    }

    [Fact]
    public void RepeatedEdgesAllCount() => AssertSolved([Edge(0, 1, 2), Edge(0, 1, 2), Edge(0, 1, 5)], 6, (1, 3));

    [Fact]
    public void ALoopBridgesABreakInTheOdometry() =>
        AssertSolved([Edge(0, 1, 2), Edge(2, 3, 1), Edge(0, 3, 9)], 0, (2, 8));

    [Fact]
    public void AFalseLoopIsTrustedUnlessAsked() => AssertSolved([.. Triangle[..2], Edge(0, 2, 35)], 300, (2, 25));

    [Fact]
    public void AnglesMayWindBeyondAHalfTurn() => AssertSolved(
        [Edge(0, 1, 1, 2 * Math.Tau / 3 - Math.Tau), Edge(1, 2, 1, 5 * Math.Tau / 3), Edge(2, 0, 1, 2 * Math.Tau / 3)],
        0,
        (0, 0));

    [Fact]
    public void ASingularLoopCountsOnlyWhatItWeighs() =>
        AssertSolved([.. Triangle[..2], Edge(0, 2, 5.6, 0, Diagonal(1, 0))], 0.12, (2, 5.4));

    [Fact]
    public void WeightsMaySpanManyOrdersOfMagnitude() =>
        AssertSolved([Edge(0, 1, 2, 0, Diagonal(1e10, 1e10)), .. Triangle[1..]], 0.18, (1, 2), (2, 5.3));

    [Fact]
    public void TranslationComesFirstInTheMatrix() =>
        AssertSolved([Edge(0, 1, 2, 0, Diagonal(3, 500)), Edge(0, 1, 6)], 12, (1, 3));

    [Fact]
    public void OnlyPlanarHeadingsCostTheWholeAngle() => AssertSolved(
        [Edge(0, 1, 0, 0.3), Edge(0, 1, 0, -0.3)], dimension == 2 ? 0.18 : 2 * Math.Pow(Math.Sin(0.15), 2), (1, 0));

    [Fact]
    public void PosePriorsPlaceTheGraph()
    {
        string prior = dimension == 2 ? "EDGE_PRIOR_SE2 {0} {1}" : "EDGE_SE3_PRIOR {0} 0 {1}";
        AssertSolved(
            ["PARAMS_SE3OFFSET 0 0 0 0 0 0 0 1", Edge(0, 1, 2), Prior(0, 20), Prior(1, 22.6)],
            0.12,
            (0, 20.2),
            (1, 22.4));

        string Prior(int id, double x) =>
            string.Format(CultureInfo.InvariantCulture, prior, id, $"{Text(Pose(x))} {Unit}");
    }

    [Fact]
    public void PositionPriorsPlaceTheGraph()
    {
        (string tag, string rest) = dimension == 2
            ? ("EDGE_PRIOR_SE2_XY", "0 1 0 1")
            : ("EDGE_SE3_PRIORXYZ", $"0 0 {Unit2}");
        AssertSolved([Edge(0, 1, 2), $"{tag} 0 20 {rest}", $"{tag} 1 22.6 {rest}"], 0.12, (0, 20.2), (1, 22.4));
    }

    [Fact]
    public void ASwitchCapsTheCostOfItsEdge() => AssertSolved(
        [
            Edge(0, 1, 2, 0, Diagonal(1e9, 1e9)), "VERTEX_SWITCH 5 1", "EDGE_SWITCH_PRIOR 5 1 4",
            $"EDGE_SE{dimension}_SWITCHABLE 0 1 5 {Text(Pose(8))} {Unit}",
        ],
        4 * 36 / 40.0,
        (1, 2));

    [Fact]
    public void UnconnectedPartsAreEachSolved() =>
        AssertWarned("2 parts", [.. Triangle, Edge(7, 8, 1), Edge(7, 8, 2)], 0.62, (2, 5.4), (8, 1.5));

    [Fact]
    public void AnUndeclaredPoseIsCreated() =>
        AssertWarned("pose 2 has no vertex", [Vertex(0, 0), Vertex(1, 2), .. Triangle], 0.12, (2, 5.4));

    [Fact]
    public void AVertexWithNoEdgesStaysPut() =>
        AssertWarned(
            "pose 2 has no edges", [Vertex(0, 0), Vertex(1, 0), Vertex(2, 7), Edge(0, 1, 3)], 0, (1, 3), (2, 7));

    [Fact]
    public void ASelfLoopCostsNothing() =>
        AssertWarned(":4: the edge joins", [.. Triangle, Edge(1, 1, 9)], 0.12, (2, 5.4));

    [Fact]
    public void AMissingMatrixIsTheIdentity() =>
        AssertWarned("no information", [.. Triangle[..2], Edge(0, 2, 5.6, 0, "")], 0.12, (2, 5.4));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AnUndeterminedPoseIsNamed(double weightOfX)
    {
        File.WriteAllLines("in.g2o", [.. Triangle, Edge(2, 6, 1, 0, Diagonal(weightOfX, 0))]);
        AssertRefused("pose 6", "optimize", "in.g2o");
    }

    private static string Text(IEnumerable<double> numbers) =>
        string.Join(' ', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)));

    private double[] Pose(double x, double y = 0, double yaw = 0) =>
        dimension == 2 ? [x, y, yaw] : [x, y, 0, 0, 0, Math.Sin(yaw / 2), Math.Cos(yaw / 2)];

    private string Diagonal(double first, double others) =>
        Text(Unit.Split(' ').Select((entry, index) => index == 0 ? first : entry == "1" ? others : 0));

    private string Vertex(ulong id, double x, double yaw = 0) =>
        $"{(dimension == 2 ? "VERTEX_SE2" : "VERTEX_SE3:QUAT")} {id} {Text(Pose(x, 0, yaw))}";

    /// <summary>Its quaternion is not of unit length.</summary>
    private string Edge(ulong from, ulong to, double x, double yaw = 0, string? information = null) =>
        $"{(dimension == 2 ? "EDGE_SE2" : "EDGE_SE3:QUAT")} {from} {to} "
        + $"{Text(Pose(x, 0, yaw).Select((value, index) => index < 3 ? value : -3 * value))} {information ?? Unit}";

    private void AssertSolved(string[] lines, double cost, params (ulong Id, double X)[] poses) =>
        Assert.Empty(Solve(lines, cost, poses));

    private void AssertWarned(string words, string[] lines, double cost, params (ulong Id, double X)[] poses) =>
        Assert.Contains(words, (string)Assert.Single(Solve(lines, cost, poses))!);

    private JsonArray Solve(string[] lines, double cost, (ulong Id, double X)[] poses)
    {
        File.WriteAllLines("in.g2o", lines);
        JsonNode result = RunJson("optimize", "in.g2o", "-o", "poses.csv", "--no-plot");
        Assert.Equal(cost, (double)result["cost"]!, 1e-6);
        Assert.All(poses, pose => SavedPoses.AssertHas("poses.csv", $"{pose.Id}", Pose(pose.X)));
        return result["warnings"]!.AsArray();
    }
}

public class AwkwardPlanarGraphTests() : AwkwardGraphTests(2)
{
    [Fact]
    public void ALandmarkClosesACycle()
    {
        File.WriteAllLines(
            "in.g2o", [$"EDGE_SE2 0 1 2 0 0 {Unit2}", "EDGE_SE2_XY 1 5 3 0 1 0 1", "EDGE_SE2_XY 0 5 5.6 0 1 0 1"]);
        Assert.Equal(0.12, (double)RunJson("optimize", "in.g2o", "--no-plot")["cost"]!, 1e-6);
        Assert.Equal(
            5.4,
            double.Parse(File.ReadAllLines("in.landmarks.csv")[1].Split(',')[1], CultureInfo.InvariantCulture),
            1e-4);
    }

    [Fact]
    public void ALoopWithSwappedIdsAndNegatedNumbersIsTakenAsWritten()
    {
        // The odometry is all but rigid. Its true inverse is (0, 4, -π/2), so the loop misses by (4, 4).
        File.WriteAllLines("in.txt", ["EDGE_ODO 0 1 4 0 1.5707963267949", "EDGE_LOOP 1 0 -4 0 -1.5707963267949"]);
        JsonNode result = RunJson("optimize", "in.txt", "--no-plot", "--omega", "1e9,1e9,1e9", "--omega-loop", "1,1,1");
        Assert.Equal(32, (double)result["cost"]!, 1e-5);
    }
}

public class AwkwardSpatialGraphTests() : AwkwardGraphTests(3);
