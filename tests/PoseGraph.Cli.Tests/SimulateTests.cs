using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace PoseGraph.Cli.Tests;

public class SimulateTests : Sandbox
{
    [Theory]
    [InlineData("maze --size 3x3 --dock")]
    [InlineData("waypoints")]
    [InlineData("dock")]
    [InlineData("landmarks --laps 0.5 --particles 20")]
    public void ARunDependsOnItsSeedAlone(string words)
    {
        string[] command = ["simulate", .. words.Split(' '), "--no-plot"];
        JsonNode batch = RunJson([.. command, "--runs", "3", "--seed", "7", "--threads", "3"]);
        Assert.Equal((3, 0), ((int)batch["reached"]!, (int)batch["collisions"]!));
        Assert.Equal(
            batch.ToString(), RunJson([.. command, "--runs", "3", "--seed", "7", "--threads", "1"]).ToString());
        Assert.Equal(batch["runs"]![2]!.ToString(), RunJson([.. command, "--seed", "9"])["runs"]![0]!.ToString());
        Assert.Empty(Files);
    }

    [Fact]
    public void AFollowerInCirclesSaysSoAndIsStillDrawn()
    {
        File.WriteAllText("shut.txt", "o---o---o---o\n| S     | G |\no---o---o---o\n");
        Outcome outcome = Run("simulate", "maze", "shut.txt", "--strategy", "left");
        Assert.Equal(1, outcome.Exit);
        Assert.Contains("going round in circles", outcome.Output);
        Assert.Contains("no strategy can reach it", outcome.Error);
        Assert.Equal(["shut.png", "shut.txt"], Files);
    }

    [Fact]
    public void CollisionsAreCounted()
    {
        Outcome outcome =
            Run("simulate", "waypoints", "--sigma-range", "0.1", "--slip", "0.5", "--runs", "4", "--no-plot", "--json");
        int collided = outcome.Json["runs"]!.AsArray().Count(run => (string)run!["outcome"]! == "collided");
        Assert.InRange(collided, 1, 4);
        Assert.Equal((1, collided), (outcome.Exit, (int)outcome.Json["collisions"]!));
    }

    [Fact]
    public void TheRouteAsWrittenIsRefusedAtItsThirdPoint() => AssertRefused(
        "route-outside.csv:4: point 3 (-0.15, 0.9) lies outside the walls",
        "simulate",
        "waypoints",
        Data("course/route-outside.csv"));

    [Theory]
    [InlineData("waypoints --robot turtlebot", "leg 7-8 passes 61 mm")]
    [InlineData("waypoints --walls w.csv", "no route for these walls")]
    [InlineData("maze --cell-size 0.18 --robot turtlebot", "does not fit")]
    [InlineData("maze --cell-size 5", "raise --max-range")]
    [InlineData("maze --size 1x9", "columns and rows from 2")]
    [InlineData("maze m.txt --size 4", "only to a generated world")]
    [InlineData("maze --replay run.gif", "end the name in .svg")]
    [InlineData("maze --runs 2 --seed 2147483647", "smaller --seed")]
    [InlineData("dock --robot turtlebot --standoff 0.1", "cannot stand")]
    [InlineData("dock --start 1,1", "applies only with")]
    [InlineData("landmarks --layout triangle --count 4", "applies only with")]
    public void ImpossibleSettingsAreRefused(string words, string message) =>
        AssertRefused(message, ["simulate", .. words.Split(' ')]);

    [Fact]
    public void ARoomWithoutAPanelIsGivenUp()
    {
        Outcome outcome = Run("simulate", "dock", Data("course/walls.csv"), "--no-plot");
        Assert.Equal(1, outcome.Exit);
        Assert.Contains("gave up the search", outcome.Output);
        Assert.Contains("has no panel", outcome.Error);
    }

    [Fact]
    public void TheLogsOfATourLoadInEveryCommand()
    {
        JsonNode tour = RunJson(
            "simulate",
            "waypoints",
            Data("table/route.csv"),
            "--walls",
            Data("table/walls.csv"),
            "--beacons",
            Data("table/beacons.csv"),
            "--logs",
            "run",
            "--no-plot");
        Assert.Equal(0, (int)tour["odometry_only"]!["reached"]!);
        RunJson("odometry", "run/wheels.csv", "-o", "wheels.csv", "--no-plot", "--strict");
        RunJson(
            "localize", "run/scans.csv", "--beacons", "run/beacons.csv", "-o", "scans.csv", "--no-plot", "--strict");
        RunJson("slam", "run/landmarks", "--method", "ekf", "-o", "slam.csv", "--no-plot", "--strict");
        Assert.InRange(Error("wheels.csv", "run/truth.csv"), 0.02, 0.5);
        Assert.All(
            ["scans.csv", "slam.csv", "run/estimate.csv"],
            path => Assert.InRange(Error(path, "run/truth.csv"), 0, 0.02));
    }

    [Fact]
    public void TheGraphOfAMazeRunHasHonestWeights()
    {
        RunJson("simulate", "maze", Data("maze.txt"), "--strategy", "right", "--logs", "run", "--no-plot");
        JsonNode solved = RunJson("optimize", "run/graph.g2o", "-o", "solved.csv", "--no-plot", "--strict");

        // At the optimum the cost is χ² with three degrees of freedom a loop.
        Assert.InRange((double)solved["cost"]! / (3 * (int)solved["loops"]!), 0.8, 1.25);
        Assert.InRange(
            Error("solved.csv", "run/graph.truth.csv"), 0, 0.2 * Error("run/graph.g2o", "run/graph.truth.csv"));
    }

    [Fact]
    public void SlamOnTheSavedLandmarksGivesTheErrorsOfTheTable()
    {
        JsonNode run = RunJson(
            "simulate", "landmarks", "--laps", "1.2", "--estimate-noise", "--logs", "run", "--no-plot")["runs"]![0]!;
        foreach (string method in (string[])["ekf", "fastslam", "graph"])
        {
            JsonNode solved = RunJson("slam", "run/landmarks", "--method", method, "--start", "0,-2,0", "--no-plot");
            Assert.Equal((double)solved["ate"]!["rmse"]!, (double)run[method]!["ate"]!["rmse"]!, 1e-6);
            Assert.Equal((double)solved["map_error"]!["rmse"]!, (double)run[method]!["map_error"]!["rmse"]!, 1e-6);
            Assert.InRange((double)run[method]!["ate"]!["rmse"]!, 0, 0.3 * (double)run["odometry_ate"]!["rmse"]!);
        }
    }

    [Fact]
    public void TheComparisonHasARowAndAMapForEachCase()
    {
        Outcome outcome =
            Run("simulate", "landmarks", "--compare", "--method", "ekf", "--laps", "1", "--plot", "all.svg");
        string picture = File.ReadAllText("all.svg");
        Assert.All(["ring", "noise ×3", "half the range", "tight gate", "line", "triangle", "random"], name =>
        {
            Assert.Contains($"\n{name}  ", outcome.Output);
            Assert.Contains($": {name}<", picture);
        });
    }

    [Fact]
    public void TheReplayMovesTheRobotAlongItsPathAndKeepsANameAsText()
    {
        File.WriteAllText("a<b>&.txt", "o---o---o---o\n| S       G |\no---o---o---o\n");
        RunJson("simulate", "maze", "a<b>&.txt", "--no-plot", "--replay");
        XElement[] parts = [.. XDocument.Load("a<b>&.replay.svg").Descendants()];
        Assert.Contains(parts, part => part.Value == "a<b>&.txt");
        Assert.Contains("max-width", (string?)parts[0].Attribute("style"));
        XElement move = parts.First(part => (string?)part.Attribute("type") == "translate");
        double[] xs = [.. move.Attribute("values")!.Value.Split(';').Select(place => Number(place.Split(',')[0]))];
        double radius =
            Number(move.Parent!.Descendants().First(part => part.Name.LocalName == "circle").Attribute("r")!.Value);
        Assert.Equal(1.4, (xs[^1] - xs[0]) / radius * 0.055, 0.06);

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    private static string Data(string name) => Repository.File($"data/{name}");

    private static double Error(string estimate, string truth) =>
        (double)RunJson("evaluate", estimate, truth)["ate"]!["rmse"]!;
}
