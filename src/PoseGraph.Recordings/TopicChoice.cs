using PoseGraph.Input;

namespace PoseGraph.Recordings;

/// <summary>Picks one of a recording's topics, or says which there are.</summary>
/// <param name="Content">What the topics hold, such as "laser scans".</param>
/// <param name="Option">The flag that names one.</param>
/// <param name="Usual">Names that are taken unasked when there are several topics, the likeliest first.</param>
internal sealed record TopicChoice(string Content, string Option, params string[] Usual)
{
    private const int MostListed = 12;

    public static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(MostListed)) + (names.Skip(MostListed).Any() ? ", ..." : "");

    /// <summary>One of the candidates, or null if there are none and none was asked for.</summary>
    /// <param name="recording">What messages call the recording.</param>
    /// <param name="candidates">The topics of the right type.</param>
    /// <param name="wanted">The user's choice, with or without its leading slash.</param>
    /// <param name="diagnostics">Is told of the other candidates when a usual one is taken.</param>
    public string? Pick(string recording, string[] candidates, string? wanted, Diagnostics diagnostics)
    {
        if (wanted is not null)
        {
            string remedy = candidates.Length == 0 ? $"drop {Option}" : $"give {Option} one of {List(candidates)}";
            return Find(wanted)
                ?? throw new InputException(recording, 0, $"there are no {Content} on {wanted}", remedy);
        }

        if (candidates.Length <= 1)
        {
            return candidates.FirstOrDefault();
        }

        string usual = Usual.Select(Find).FirstOrDefault(found => found is not null) ?? throw new InputException(
            recording,
            0,
            $"several topics hold {Content}: {List(candidates)}",
            $"choose one, as in {Option} {candidates[0]}");
        string[] others = Array.FindAll(candidates, candidate => candidate != usual);
        diagnostics.Hint($"the {Content} are those of {usual}; {Option} can choose {List(others)} instead");
        return usual;

        string? Find(string name) =>
            Array.Find(candidates, candidate => candidate.TrimStart('/') == name.TrimStart('/'));
    }
}
