using PoseGraph.Input;

namespace PoseGraph.Recordings;

/// <summary>
/// Bounds far above real use, past which a recording is refused before it can exhaust time or memory.
/// </summary>
internal static class RecordingLimits
{
    /// <summary>The size of a message that we decode. Others, such as images, are passed over at any size.</summary>
    public const int MessageBytes = 64_000_000;

    /// <summary>The size of a name, a record's header or a type's definition.</summary>
    public const int HeaderBytes = 4_000_000;

    public const int NameBytes = 1000;

    public const int Beams = 100_000;

    /// <summary>The number of topics, and that of frames.</summary>
    public const int Names = 10_000;

    /// <summary>The number of poses, fixes and scans together.</summary>
    public const int Samples = 20_000_000;

    /// <summary>The longest range and the farthest position, in metres.</summary>
    public const double Range = 1e4, Position = 1e9;

    private const long FreeBytes = 256_000_000;
    private const long Expansion = 1000;

    /// <summary>Refuses a file that unpacks to far more than any robot's data would.</summary>
    public static void CheckExpansion(string name, long packedBytes, double unpackedBytes)
    {
        if (unpackedBytes > FreeBytes + Expansion * packedBytes)
        {
            throw new InputException(
                name,
                0,
                $"it unpacks to over {Expansion:N0} times its size, which is the limit",
                "if it is a true recording, save it without compression");
        }
    }

    /// <summary>Refuses a count above its limit.</summary>
    public static void Check(string name, long count, long limit, string things)
    {
        if (count > limit)
        {
            throw new InputException(
                name, 0, $"there are more {things} than the limit of {limit:N0}", "split or filter the recording");
        }
    }
}
