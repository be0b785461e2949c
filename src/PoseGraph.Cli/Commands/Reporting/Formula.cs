namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>An equation of the model. It is markup, so only the fixed ones below can be made.</summary>
internal sealed class Formula
{
    private const string Gap = "<mspace width=\"2em\"/>";
    private const string Comma = $"<mo>,</mo>{Gap}";
    private const string Is = "<mo>=</mo>";
    private const string Plus = "<mo>+</mo>";
    private const string Minus = "<mo>−</mo>";

    private Formula(params string[] parts) => MathML = $"<mrow>{string.Concat(parts)}</mrow>";

    public static Formula WorldResidual => new(
        Sub("r", "ij"), Is, Column(Offset(Sub("R", "i") + Sub("d", "ij")), Heading));

    public static Formula LocalResidual => new(
        Sub("r", "ij"),
        Is,
        Column(
            Power(Call("R", Sub("α", "ij")), "T")
                + Group(Power(Sub("R", "i"), "T") + Group(Offset()) + Minus + Sub("d", "ij")),
            Heading));

    public static Formula SpatialResidual => new(
        Sub("D", "ij"), Is, Power(Sub("Z", "ij"), "−1"), Power(Sub("X", "i"), "−1"), Sub("X", "j"), Comma,
        Sub("r", "ij"), Is,
        Column(Call("translation", Sub("D", "ij")), Call("vec", Call("quaternion", Sub("D", "ij")))));

    public static Formula NormalEquations => new(
        Power("<mi>J</mi>", "T"), "<mi mathvariant=\"normal\">Ω</mi><mi>J</mi><mi>δ</mi>", Is,
        "<mo form=\"prefix\">−</mo>", Power("<mi>J</mi>", "T"), "<mi mathvariant=\"normal\">Ω</mi><mi>r</mi>");

    public string MathML { get; }

    private static string Heading => Call("wrap", Sub("θ", "j") + Minus + Sub("θ", "i") + Minus + Sub("α", "ij"));

    /// <param name="hasOthers">Whether there are landmarks or priors.</param>
    public static Formula Cost(bool hasOthers) => new(
        Call("f", "<mi>x</mi>"), Is, Sum("odometry", "ij"), Plus, "<mi>γ</mi>", Sum("loops", "ij"),
        hasOthers ? Plus + Sum("landmarks, priors", "k") : "");

    private static string Sum(string over, string index) =>
        $"<munder><mo>∑</mo><mtext>{over}</mtext></munder>"
        + $"<msubsup><mi>r</mi>{Letters(index)}<mtext>T</mtext></msubsup>"
        + $"<msub><mi mathvariant=\"normal\">Ω</mi>{Letters(index)}</msub>{Sub("r", index)}";

    private static string Offset(string? less = null) =>
        Sub("t", "j") + Minus + Sub("t", "i") + (less is null ? "" : Minus + less);

    private static string Letters(string index) =>
        $"<mrow>{string.Concat(index.Select(name => $"<mi>{name}</mi>"))}</mrow>";

    private static string Sub(string name, string index) => $"<msub><mi>{name}</mi>{Letters(index)}</msub>";

    private static string Power(string of, string power) => $"<msup><mrow>{of}</mrow><mtext>{power}</mtext></msup>";

    private static string Group(string inside) => $"<mo stretchy=\"false\">(</mo>{inside}<mo stretchy=\"false\">)</mo>";

    private static string Call(string name, string argument) => $"<mi>{name}</mi>{Group(argument)}";

    /// <summary>Written along the line, as tall brackets need a font that a reader may not have.</summary>
    private static string Column(string top, string bottom) =>
        Group($"{top}<mo>,</mo><mspace width=\"0.6em\"/>{bottom}");
}
