using System.Globalization;

namespace PoseGraph.Plotting;

/// <summary>
/// The language of a report and its figures. Each sentence stands beside its translation where it is used, so the
/// compiler checks that both exist.
/// </summary>
internal sealed class Language
{
    /// <summary>The legend entries that all pictures of a graph share, and the kinds of edge.</summary>
    private static readonly (string English, string French)[] Terms =
    [
        ("path", "trajectoire"), ("start", "départ"), ("end", "arrivée"), ("truth", "vérité terrain"),
        ("loop closure", "fermeture de boucle"), ("rejected loop closure", "fermeture rejetée"),
        ("landmark", "amer"), ("worst edges", "pires arêtes"),
        ("obstacle seen by the laser", "obstacle vu par le laser"),
        ("odometry", "odométrie"), ("loop", "boucle"), ("prior", "mesure absolue"),
        ("across (m)", "largeur (m)"), ("up (m)", "hauteur (m)"),
    ];

    private readonly bool isFrench;

    private Language(bool isFrench) => this.isFrench = isFrench;

    public static Language English { get; } = new(isFrench: false);

    public static Language French { get; } = new(isFrench: true);

    /// <summary>As HTML's <c>lang</c> takes it.</summary>
    public string Code => isFrench ? "fr" : "en";

    /// <summary>What parts the numbers of a list, which a decimal comma must not be taken for.</summary>
    public string Separator => Say(", ", " ; ");

    /// <summary>One of the two. In French, the space before a high punctuation mark does not break.</summary>
    public string Say(string english, string french) => !isFrench
        ? english
        : ":;?%".Aggregate(french, (text, mark) => text.Replace($" {mark}", $"\u00A0{mark}", StringComparison.Ordinal));

    /// <summary>Translates a shared legend entry or axis label. Any other text stays as it is.</summary>
    public string Term(string english) =>
        isFrench ? Array.Find(Terms, term => term.English == english).French ?? english : english;

    /// <summary>Gives a numeral this language's decimal mark.</summary>
    public string Decimals(string numeral) => isFrench ? numeral.Replace('.', ',') : numeral;

    /// <summary>To so many significant digits; a dash for what was not measured.</summary>
    public string Number(double? value, int digits = 3) =>
        value is { } number && double.IsFinite(number) ? Decimals(Numerals.Short(number, digits)) : "–";

    /// <summary>With its thousands parted.</summary>
    public string Whole(long count) =>
        count.ToString("N0", CultureInfo.InvariantCulture).Replace(',', isFrench ? '\u00A0' : ',');

    /// <summary>Such as <c>1,228 poses</c>. A French plural adds an s to the first word unless it is given.</summary>
    public string Count(long count, string english, string french, string? frenchPlural = null)
    {
        string[] words = french.Split(' ');
        frenchPlural ??= string.Join(' ', [words[0] + "s", .. words[1..]]);
        return Say(Numerals.Count(count, english), $"{Whole(count)} {(count < 2 ? french : frenchPlural)}");
    }

    /// <summary>Such as <c>a, b and c</c>.</summary>
    public string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [] => "",
        [var only] => only,
        [.. var others, var last] => $"{string.Join(", ", others)} {Say("and", "et")} {last}",
    };
}
