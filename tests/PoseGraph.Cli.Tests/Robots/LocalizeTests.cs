using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests.Robots;

public sealed class LocalizeTests : RobotSandbox
{
    private static readonly string Wheels = Repository.File("data/table/wheels.csv");
    private static readonly string[] Table =
    [
        "localize", Repository.File("data/table/scans.csv.gz"), "--beacons", Repository.File("data/table/beacons.csv"),
    ];

    private static readonly (double X, double Y)[] Places = [(0, 0), (3, 0.5), (1, 2.5)];

    private static string[] Lego =>
    [
        "localize", Repository.PublicData("data/lego/robot4_scan.txt"),
        "--beacons", Repository.PublicData("data/lego/robot_arena_landmarks.txt"),
        "--truth", Repository.PublicData("data/lego/robot4_reference.txt"),
        .. Words("--angle-min -2.094668 --angle-step 0.006135923 --no-plot"),
    ];

    [Fact]
    public void WheelsAndThenTheOptimizerEachImproveTheSample()
    {
        JsonNode alone =
            RunJson([.. Table, "--truth", Wheels, "--fixes", "fixes.csv", "--covariances", "covariances.csv"]);
        Assert.Equal(["covariances.csv", "fixes.csv", "scans.png", "scans.poses.csv"], Files);
        Assert.Equal((int)alone["scans"]!, (int)alone["fixes"]!);
        Assert.StartsWith("0,0,found,4,4,0.", File.ReadLines("fixes.csv").ElementAt(1));
        double expected = Math.Sqrt(Rows("covariances.csv").Average(row => row[1] + row[4]));
        Assert.InRange(Rmse(alone), expected / 1.5, Math.Min(1.5 * expected, 0.01));

        JsonNode fused =
            RunJson([.. Table, "--truth", Wheels, "--wheels", Wheels, .. Words("-o run.csv -o run.g2o --no-plot")]);
        RunJson(Words("optimize run.g2o --timestamps run.csv -o best.csv --no-plot"));
        Assert.InRange(Rmse(fused), 0, 0.8 * Rmse(alone));
        Assert.InRange(Rmse(RunJson("evaluate", "best.csv", Wheels, "--align", "none")), 0, 0.9 * Rmse(fused));
    }

    [Fact]
    public void TheLidarCarriesOnWhenTheWheelLogEndsEarly()
    {
        File.WriteAllLines("short.csv", File.ReadLines(Wheels).Take(500));
        JsonNode result = RunJson([.. Table, "--truth", Wheels, "--wheels", "short.csv", "--no-plot"]);
        Assert.Contains("only some of the scans", (string)result["warnings"]![0]!);
        Assert.InRange(Rmse(result), 0, 0.006);
    }

    [Fact]
    public void AGraphWithoutWheelsIsSolvedWhereItStands()
    {
        RunJson([.. Table, .. Words("-o run.csv -o run.g2o --no-plot --mount 0.1,0,90deg")]);
        RunJson(Words("optimize run.g2o --timestamps run.csv -o best.csv --no-plot"));
        Assert.InRange(Rmse(RunJson(Words("evaluate best.csv run.csv --align none"))), 0, 1e-5);
    }

    [Theory]
    [InlineData("", "", 1, 1, "")]
    [InlineData("", "12.#,", 1000, 1, "")]
    [InlineData("", "S,12#00,720,", 1000, 1, "")]
    [InlineData("", "", 100, 1, "--range-unit cm")]
    [InlineData("", "", 1, -1, "--angle-step -0.5deg")]
    [InlineData("", "lidar,12.#,", 1, 1, "--columns time=2,ranges=3")]
    [InlineData("%time,field.angle_min,field.angle_increment", "170000000#000000000,0,-0.00872665,", 1, -1, "")]
    public void EveryFormOfAScanGivesTheSamePose(string header, string prefix, double scale, int sense, string options)
    {
        string names = header == ""
            ? ""
            : header + string.Concat(Enumerable.Range(0, 720).Select(beam => $",field.ranges{beam}")) + "\n";
        File.WriteAllText(
            "scans.txt",
            names + string.Concat("123".Select(digit => $"{prefix.Replace('#', digit)}{Scan(scale, sense)}\n")));
        File.WriteAllLines("beacons.txt", Places.Select(place => $"{place.X} {place.Y}"));
        AssertEnd(
            [1, 1, 0.5], RunJson(Words($"localize scans.txt --beacons beacons.txt --no-plot {options}".Trim())), 0.01);
    }

    [Theory]
    [InlineData("name;X [cm];Y [cm];diameter [mm]\nA;0;0;100\nB;300;50;100\nC;100;250;100")]
    [InlineData("L C 0 0 50\nL C 3000 500 50\nL C 1000 2500 50")]
    [InlineData("0,0\n3000,500\n1000,2500")]
    [InlineData("1 0 0\n2 3 0.5\n3 1 2.5")]
    public void EveryFormOfABeaconFileGivesTheSamePose(string beacons)
    {
        File.WriteAllText("scans.txt", Scan(1, 1));
        File.WriteAllText("beacons.txt", beacons);
        AssertEnd([1, 1, 0.5], RunJson(Words("localize scans.txt --beacons beacons.txt --no-plot")), 0.01);
    }

    [Fact]
    public void NamedBeamsMayComeInAnyOrderAndBeBlankButNotBeMissing()
    {
        string[] names = [.. Enumerable.Range(0, 720).Select(beam => $"range_{beam}")];
        IEnumerable<string> ranges = Scan(1, 1).Split(',').Select(range => range == "0" ? "" : range);
        File.WriteAllLines("beacons.txt", Places.Select(place => $"{place.X} {place.Y}"));
        File.WriteAllText(
            "scans.txt", $"{string.Join(',', names.Reverse())},time\n{string.Join(',', ranges.Reverse())},7");
        AssertEnd([1, 1, 0.5], RunJson(Words("localize scans.txt --beacons beacons.txt --no-plot")), 0.01);
        File.WriteAllText("scans.txt", $"{string.Join(',', names).Replace("range_9,", "other,")}\n{Scan(1, 1)}");
        AssertRefused("a column for every beam", Words("localize scans.txt --beacons beacons.txt"));
    }

    [Fact]
    public void WithoutAnyFixItSaysWhyDrawsTheScanAndExitsWith1()
    {
        File.WriteAllText("scans.txt", Scan(1, -1));
        File.WriteAllLines("beacons.txt", Places.Select(place => $"{place.X} {place.Y}"));
        Outcome outcome = Run(Words("localize scans.txt --beacons beacons.txt"));
        Assert.Equal(1, outcome.Exit);
        Assert.Contains("clockwise", outcome.Error);
        Assert.Empty(Rows("scans.poses.csv"));
        Assert.Contains("scans.png", Files);
    }

    [Fact]
    public void FaultsAreRefusedWithARemedy()
    {
        File.WriteAllText("two.txt", "0 0\n1 1");
        File.WriteAllText("late.txt", "time,v,omega\n900,0,0\n901,0,0");
        File.WriteAllText("odd.txt", "1,2,3,4,5\n1,2,3,4,5");
        File.WriteAllText("bad.txt", $"{Scan(1, 1)}\nx{Scan(1, 1)}");
        AssertRefused("--beacons FILE", Table[..2]);
        AssertRefused("at least 3", [.. Table[..3], "two.txt"]);
        AssertRefused("one clock", [.. Table, "--wheels", "late.txt"]);
        AssertRefused("only with --wheels", [.. Table, "--track", "0.2"]);
        AssertRefused("up to 0.5", [.. Table, "--window", "0.6"]);
        AssertRefused("--angle-step", ["localize", "odd.txt", .. Table[2..]]);
        AssertRefused("bad.txt:2: column 1", ["localize", "bad.txt", .. Table[2..]]);
    }

    [Fact]
    public void TheLegoRobotIsFollowedWithAndWithoutWheels()
    {
        JsonNode alone = RunJson(Lego);
        Assert.InRange(Rmse(alone), 0, 0.090);
        Assert.InRange((int)alone["fixes"]!, 260, 278);
        JsonNode fused = RunJson(
        [
            .. Lego, "--wheels", Repository.PublicData("data/lego/robot4_motors.txt"),
            .. Words("--tick-length 0.000349 --track 0.155 --mount 0.03,0,0 --pose-of lidar"),
        ]);
        Assert.InRange(Rmse(fused), 0, 0.085);
        Assert.Equal(278, (int)fused["poses"]!);
    }

    [Fact]
    public void AGuessedFirstAngleIsNamed()
    {
        File.WriteAllText("scans.txt", string.Join(' ', Enumerable.Repeat(2, 181)));
        File.WriteAllText("beacons.txt", "0 0\n3 0.5\n1 2.5");
        string[] command = Words("localize scans.txt --beacons beacons.txt --angle-step 1deg --no-plot");
        Assert.Contains("starting at -90° (see --angle-min)", Run(command).Error);
        Assert.DoesNotContain("starting at", Run([.. command, "--angle-min", "0"]).Error);
    }

    [Fact]
    public void MostLegoScansAreFoundWithNoPriorAndNoneWrongly()
    {
        JsonNode result = RunJson([.. Lego, "--no-tracking"]);
        Assert.InRange((int)result["fixes"]!, 200, 278);
        Assert.InRange((double)result["ate"]!["max"]!, 0, 0.2);
    }

    [Theory]
    [InlineData("--no-plot")]
    [InlineData("--no-plot --no-tracking --angle-min -135deg --angle-step 0.25deg")]
    [InlineData("--no-plot --preset contest --beacon-radius 0.048 --min-intensity 3500")]
    public void TheEurobotRobotIsFoundSpinningInOnePlace(string options)
    {
        File.WriteAllText("beacons.csv", "3094,1000\n-94,1950\n-94,50");
        string scans = Repository.PublicData("data/eurobot/laser_scans1.csv");
        RunJson(["localize", scans, "--beacons", "beacons.csv", .. Words(options)]);
        Dictionary<double, double[]> poses =
            Rows("laser_scans1.poses.csv").ToDictionary(row => row[0], row => row[1..]);
        Assert.InRange(poses.Count, 14, 100);
        AssertNear([0.719, 1.115, 2.185], poses[63], 0.02);
        AssertNear([0.753, 1.055, -1.679], poses[93], 0.02);
        Assert.All(poses.Values, pose => AssertNear([0.75, 1.09], pose[..2], 0.1));
    }

    /// <summary>The ranges of 720 beams from (1, 1, 0.5), with 0 for no return.</summary>
    private static string Scan(double scale, int sense) => string.Join(',', Enumerable.Range(0, 720).Select(beam =>
    {
        (double sine, double cosine) = Math.SinCos(0.5 + sense * beam * Math.Tau / 720);
        return scale * Places
            .Select(
                place => (
                    Ahead: (place.X - 1) * cosine + (place.Y - 1) * sine,
                    Aside: (place.Y - 1) * cosine - (place.X - 1) * sine))
            .Where(place => place.Ahead > 0 && Math.Abs(place.Aside) < 0.05)
            .Sum(place => place.Ahead - Math.Sqrt(0.0025 - place.Aside * place.Aside));
    }));
}
