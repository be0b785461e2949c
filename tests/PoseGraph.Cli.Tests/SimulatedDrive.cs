using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;

namespace PoseGraph.Cli.Tests;

/// <summary>A winding drive of two laps, with drifting odometry and fixes. It writes its files here.</summary>
internal sealed class SimulatedDrive(int dimension, int seed = 1)
{
    public const int Lap = 300, Poses = 2 * Lap;
    public const double Start = 1.7e9;

    /// <summary>The metres in a degree at 45° north, by the usual series.</summary>
    public const double MetresNorth = 111_131.78, MetresEast = 78_846.84;

    private readonly Random random = new(seed);

    /// <summary>Gives the true pose, east, north and up, at any number of steps from the start.</summary>
    public Pose3 At(double step)
    {
        double turn = 2 * Math.PI * step / Lap;
        var place = new Point3(40 * Math.Sin(turn), 15 * Math.Sin(2 * turn), dimension == 2 ? 0 : 1 - Math.Cos(turn));
        double heading = Math.Atan2(30 * Math.Cos(2 * turn), 40 * Math.Cos(turn));
        return new Pose3(place, Rotation3.Exp(new Point3(0, 0, heading)));
    }

    /// <summary>Writes <c>truth.csv</c>, and <c>path.csv</c> in a frame of its own.</summary>
    public void WritePaths(double turnNoise = 0.003, double scale = 1)
    {
        Pose3[] truth = [.. Enumerable.Range(0, Poses).Select(step => At(step))];
        List<Pose3> path = [new Pose3(default, Rotation3.Exp(Noise(1, isRotation: true)))];
        foreach ((Pose3 from, Pose3 to) in truth.Zip(truth.Skip(1)))
        {
            path.Add(path[^1] * from.Between(to) * new Pose3(Noise(0.01), Rotation3.Exp(Noise(turnNoise, true))));
        }

        Save("truth.csv", truth);
        Save("path.csv", path.Select(pose => pose with { Position = scale * pose.Position }));
    }

    /// <summary>Writes <c>gps.csv</c> about 45° north, 7° east, and returns the lines of its false fixes.</summary>
    public int[] WriteFixes(
        double sigma, Point3 leverArm = default, string header = "time,lat,lon,alt", double late = 0, string tail = "")
    {
        List<string> rows = [header];
        List<int> spoiled = [];
        for (int fix = 0; 5 * fix < Poses - 1; fix++)
        {
            double step = 5 * fix + 0.4;
            bool isFalse = fix % 20 >= 16;
            Point3 reflection = isFalse ? new Point3(20, fix / 20, 0) : default;
            Point3 place = At(step).ToWorld(leverArm) + Noise(sigma) + reflection;
            double time = Start + step / 10 + late;
            rows.Add($"{time},{45 + place.Y / MetresNorth},{7 + place.X / MetresEast},{place.Z}{tail}");
            spoiled.AddRange(isFalse ? [rows.Count] : []);
        }

        File.WriteAllLines("gps.csv", rows);
        return [.. spoiled];
    }

    private Point3 Noise(double sigma, bool isRotation = false)
    {
        var noise = new Point3(Draw(), Draw(), Draw());
        return dimension == 3 ? noise : isRotation ? new Point3(0, 0, noise.Z) : noise with { Z = 0 };

        double Draw() => sigma * Normal.Sample(random, 0, 1);
    }

    private void Save(string name, IEnumerable<Pose3> poses)
    {
        Trajectory path =
            dimension == 2 ? Trajectory.FromPoses(poses.Select(pose => pose.Flatten())) : Trajectory.FromPoses(poses);
        path.WithTimestamps(Enumerable.Range(0, Poses).Select(step => Start + step / 10.0)).Save(name);
    }
}
