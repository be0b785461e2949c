using System.Text.Json.Nodes;
using System.Xml.Linq;
using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;

namespace PoseGraph.Cli.Tests;

public class FuseTests : Sandbox
{
    private static readonly string[] Command =
        ["fuse", "path.csv", "--gps", "gps.csv", "--origin", "45,7,0", "--no-plot"];

    [Theory]
    [InlineData(2, 0.003, 1)]
    [InlineData(2, 0.03, 2)]
    [InlineData(3, 0.003, 3)]
    [InlineData(3, 0.015, 4)]
    public void ItBeatsItsFixesRejectsTheFalseOnesAndSavesItsGraph(int dimension, double turnNoise, int seed)
    {
        var drive = new SimulatedDrive(dimension, seed);
        drive.WritePaths(turnNoise);
        int[] spoiled = drive.WriteFixes(sigma: 0.5);

        JsonNode result = RunJson([.. Command, "-o", "fused.csv", "-o", "fused.g2o", "--strict"]);
        JsonNode again = RunJson("optimize", "fused.g2o", "-o", "again.csv", "--no-plot", "--strict");

        Assert.Equal(spoiled, result["rejected_fix_lines"]!.AsArray().Select(line => (int)line!));
        Assert.Equal(0.5, (double)result["sigma"]!["fix_horizontal"]!, 0.1);
        Assert.InRange((double)result["sigma"]!["step_rotation"]! / turnNoise, 0.5, 2);
        Assert.InRange(Error("fused.csv"), 0, 0.8 * 0.5 * Math.Sqrt(dimension));
        Assert.Equal((double)result["cost"]!, (double)again["cost"]!, 1e-4);
        Assert.InRange(Error("again.csv", "fused.csv"), 0, 1e-3);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void ALeverArmTakesTheFixesToTheBody(int dimension)
    {
        var drive = new SimulatedDrive(dimension);
        drive.WritePaths();
        drive.WriteFixes(sigma: 0.02);
        RunJson([.. Command, "-o", "centred.csv"]);
        drive.WriteFixes(sigma: 0.02, new Point3(1, -0.5, dimension == 2 ? 0 : 1.5));

        RunJson([.. Command, "--lever-arm", dimension == 2 ? "1,-0.5" : "1,-0.5,1.5"]);

        Assert.InRange(Error("path.poses.csv"), 0, 2 * Error("centred.csv"));
    }

    [Theory]
    [InlineData("accuracy", 0.6, 0.6, false)]
    [InlineData("accuracy", 0.05, 0.5, true)]
    [InlineData("hdop", 3, 0.5, false)]
    public void AStatedAccuracyStandsUnlessTheFixesBelieIt(string column, double stated, double used, bool warns)
    {
        var drive = new SimulatedDrive(2);
        drive.WritePaths();
        drive.WriteFixes(sigma: 0.5, header: $"time,lat,lon,alt,{column}", tail: $",{stated}");

        JsonNode result = RunJson(Command);

        Assert.Equal(used, (double)result["sigma"]!["fix_horizontal"]!, used == stated ? 1e-12 : 0.08);
        Assert.Equal(warns, result["warnings"]!.AsArray().Count > 0);
    }

    [Fact]
    public void ASingleCamerasPathIsScaledAndFixesNeedNoHeights()
    {
        var drive = new SimulatedDrive(3);
        drive.WritePaths(turnNoise: 0.001, scale: 0.1);
        drive.WriteFixes(sigma: 0.3, header: "time,lat,lon,satellites");

        JsonNode result = RunJson(Command);

        Assert.Equal(10, (double)result["scale"]!, 0.2);
        Assert.Null(result["sigma"]!["fix_vertical"]);
        Assert.InRange(Rmse(RunJson("evaluate", "path.poses.csv", "truth.csv")), 0, 0.5);
    }

    [Fact]
    public void LogsThatDoNotBelongGetTheirCause()
    {
        var drive = new SimulatedDrive(3);
        drive.WritePaths(turnNoise: 0.0005);

        drive.WriteFixes(sigma: 0.3, header: "time,lon,lat,alt");
        AssertRefused("swapped", "fuse", "path.csv", "--gps", "gps.csv");
        drive.WriteFixes(sigma: 0.3, late: 3600);
        AssertRefused("do not overlap", Command);
        drive.WriteFixes(sigma: 0.3, late: 1);
        Assert.Matches(@"--time-offset (1|1\.0\d*|0\.9\d*)\)", Run(Command).Error);
        Assert.Empty(RunJson([.. Command, "--time-offset", "1"])["warnings"]!.AsArray());
        AssertRefused("--gps", "fuse", "path.csv");
    }

    [Fact]
    public void MapViewersGetTheTrackWhereItWas()
    {
        var drive = new SimulatedDrive(3);
        drive.WritePaths();
        int[] spoiled = drive.WriteFixes(sigma: 0.02);

        RunJson("fuse", "path.csv", "--gps", "gps.csv", "-o", "a.geojson", "-o", "a.gpx", "--plot", "a.svg");

        JsonArray features = JsonNode.Parse(File.ReadAllText("a.geojson"))!["features"]!.AsArray();
        JsonNode east = features[0]!["geometry"]!["coordinates"]![SimulatedDrive.Lap / 4]!;
        XElement point = XDocument.Load("a.gpx").Descendants().First(element => element.Name.LocalName == "trkpt");
        Assert.Equal(1 + spoiled.Length, features.Count);
        Assert.Equal(7 + 40 / SimulatedDrive.MetresEast, (double)east[0]!, 2e-6);
        Assert.Equal(45, (double)point.Attribute("lat")!, 2e-6);
        Assert.EndsWith("2023-11-14T22:13:20.000Z", point.Value, StringComparison.Ordinal);
        Assert.DoesNotContain("path.poses.csv", Files);
    }

    [Fact]
    public void AHeaderMayPutTheColumnsOfLoopsInAnyOrder()
    {
        File.WriteAllLines("path.csv", FuzzSamples.All["path.csv"]);
        File.WriteAllLines("usual.csv", ["0,9,5,0.1,0", "2,11,5,0,0"]);
        File.WriteAllLines("turned.csv", ["theta,y,x,time2,time1", "0,0.1,5,109,100", "0,0,5,111,102"]);

        string[] fuse = ["fuse", "path.csv", "--no-plot", "--loops"];
        JsonNode usual = RunJson([.. fuse, "usual.csv", "-o", "a.csv"]);
        RunJson([.. fuse, "turned.csv", "-o", "b.csv"]);

        Assert.Equal(0, (int)usual["rejected_loops"]!);
        Assert.InRange(Error("a.csv", "b.csv"), 0, 1e-6);
    }

    [Fact]
    public void AStatedAccuracyOfAnySizeIsAWeight()
    {
        File.WriteAllLines("path.csv", FuzzSamples.All["path.csv"]);
        File.WriteAllLines("gps.csv", [.. FuzzSamples.All["gps.csv"], "108,45,7,3,1e-300", "109,46,7,3,1e49"]);

        RunJson([.. Command, "-o", "fused.csv"]);

        Assert.InRange(Trajectory.Load("fused.csv").Pose2At(8).Position.Length, 0, 1e-3);
    }

    [Theory]
    [InlineData(2, "EDGE_SE2 {0} {1} 0 0 0 1e4 0 0 1e4 0 1e5")]
    [InlineData(2, "{2} {3} 0 0 0")]
    [InlineData(3, "{0},{1},0,0,0,0,0,0,1")]
    public void LoopsAloneCorrectAPathAndAFalseOneIsRejected(int dimension, string form)
    {
        new SimulatedDrive(dimension).WritePaths();
        (int From, int To)[] ends =
            [.. Enumerable.Range(0, 10).Select(loop => (30 * loop, 30 * loop + 300)), (70, 520)];
        File.WriteAllLines("loops.txt", ends.Select(loop => string.Format(
            null, form, loop.From, loop.To, TimeOf(loop.From), TimeOf(loop.To))));

        JsonNode result = RunJson("fuse", "path.csv", "--loops", "loops.txt", "--no-plot");

        Trajectory fused = Trajectory.Load("path.poses.csv");
        Assert.Equal(11, (int)Assert.Single(result["rejected_loop_lines"]!.AsArray())!);
        Assert.InRange((fused.Pose3At(255).Position - fused.Pose3At(555).Position).Length, 0, 0.3);
        Assert.InRange((double)result["moved"]!["max"]!, 1, 20);

        static double TimeOf(int pose) => SimulatedDrive.Start + pose / 10.0;
    }

    [Fact]
    public void KittiWithAFifthOfItsFixesFalseEndsNearItsTruth()
    {
        string truth = Repository.PublicData("data/trajectories/KITTI_00_gt.txt");
        Trajectory driven = Trajectory.Load(truth);
        var noise = new Normal(new Random(1));
        File.WriteAllLines("gps.csv", Enumerable.Range(0, driven.Count / 10).Select(fix =>
        {
            Point3 place = 0.5 * (driven.Pose3At(10 * fix).Position + driven.Pose3At(10 * fix + 1).Position);
            double east = place.Z + noise.Sample() + (fix % 25 >= 20 ? 15 : 0);
            return $"{fix + 0.05},{east},{noise.Sample() - place.X},{noise.Sample() - place.Y}";
        }));

        JsonNode result = RunJson(
            "fuse", truth.Replace("_gt", "_ORB"), "--gps", "gps.csv", "-o", "fused.kitti", "--no-plot");

        Assert.Equal(90, (int)result["rejected_priors"]!);
        Assert.Contains("10 Hz", (string?)result["warnings"]![0], StringComparison.Ordinal);
        Assert.InRange(Rmse(RunJson("evaluate", "fused.kitti", truth)), 0, 0.6);
    }

    private static double Error(string estimate, string truth = "truth.csv") =>
        Rmse(RunJson("evaluate", estimate, truth, "--align", "none"));
}
