using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Recordings.Tests;

/// <summary>Base of the tests that save a recording and open it.</summary>
public abstract class RecordingTest : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("posegraph ?#%é-");

    /// <summary>Forty steps of a metre along x, each with a scan halfway.</summary>
    private protected static Wire[] Drive { get; } =
    [
        .. Enumerable.Range(0, 40).SelectMany(step => new[]
        {
            Wire.Odometry("/odom", 100 + step, new Pose2(step, 2, 0.01 * step)),
            Wire.Scan("/scan", 100.5 + step, 1, 2, step + 0.5f),
            new Wire("/camera", "sensor_msgs/Image", new byte[] { 1 }),
        }),
    ];

    private protected Diagnostics Diagnostics { get; } = new();

    protected string Folder => folder.FullName;

    protected string Warnings => string.Join('\n', Diagnostics.Warnings);

    public void Dispose()
    {
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static void AssertRefused(string words, Func<object> read) =>
        Assert.Contains(words, Assert.Throws<InputException>(read).Message, StringComparison.Ordinal);

    private protected static void AssertNear(Pose2 expected, Pose2 actual) =>
        Assert.InRange(expected.Minus(actual).Length, 0, 1e-6);

    private protected Recording Open(params Wire[] messages) => Open(Recorder.Record("mcap none", messages));

    private protected Recording Open(byte[] bytes) => OpenPath(Save("run", bytes));

    private protected Recording OpenPath(string path)
    {
        Diagnostics.Clear();
        using var reader = new RecordingReader(Diagnostics);
        return reader.Open(path);
    }

    protected string Save(string name, byte[] bytes)
    {
        string path = Path.Combine(Folder, name);
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
