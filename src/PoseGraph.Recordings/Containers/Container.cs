using PoseGraph.Input;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Containers;

/// <summary>
/// One reading of a file of messages, from start to end. Indexes are never used, since a crash leaves none.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="wants">Asked of each channel. The messages of the others are passed over.</param>
internal abstract class Container(RecordingFile file, Func<Channel, bool> wants)
{
    private readonly Dictionary<long, Channel?> channels = [];

    protected RecordingFile File => file;

    /// <summary>
    /// Whether the recorder finished the file. Damage in a finished file is refused. In another it is where the
    /// recording ends.
    /// </summary>
    protected bool IsFinished { get; set; }

    /// <summary>The wanted messages in the file's order.</summary>
    public IEnumerable<Message> Read(Diagnostics diagnostics)
    {
        using IEnumerator<Message> messages = Messages().GetEnumerator();
        string? damage;
        while (TryAdvance(messages, out damage))
        {
            yield return messages.Current;
        }

        if (damage is not null && (IsFinished || channels.Count == 0))
        {
            throw new InputException(file.Name, 0, $"the recording is damaged: {damage}", "copy or record it again");
        }

        if (!IsFinished)
        {
            diagnostics.Warn(
                "cut_short", file.Name, 0, "the recording is cut short, as by a crash", "all before the cut was read");
        }
    }

    /// <summary>Throws <see cref="InvalidDataException"/> at any damage.</summary>
    protected abstract IEnumerable<Message> Messages();

    /// <summary>Gives a channel its number. A repeat is ignored.</summary>
    protected void Declare(long id, Channel channel)
    {
        if (!channels.ContainsKey(id))
        {
            RecordingLimits.Check(file.Name, channels.Count + 1, RecordingLimits.Names, "topics");
            channels[id] = wants(channel) ? channel : null;
        }
    }

    /// <summary>The channel with this number, or null if it is not wanted.</summary>
    protected Channel? Wanted(long id) => channels.TryGetValue(id, out Channel? channel)
        ? channel
        : throw new InvalidDataException("a message belongs to no topic");

    private static bool TryAdvance(IEnumerator<Message> messages, out string? damage)
    {
        damage = null;
        try
        {
            return messages.MoveNext();
        }
        catch (InvalidDataException failure)
        {
            damage = failure.Message;
            return false;
        }
    }
}
