using PoseGraph.Plotting;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>A formula in both MathML and LaTeX. It is markup, so only the fixed ones below can be made.</summary>
internal sealed class Formula
{
    private static readonly Formula Is = Operator("=");
    private static readonly Formula Plus = Operator("+");
    private static readonly Formula Minus = new("<mo>−</mo>", "- ");
    private static readonly Formula Omega = new("<mi mathvariant=\"normal\">Ω</mi>", @"\Omega ");
    private static readonly Formula Comma = new("<mo>,</mo><mspace width=\"0.6em\"/>", @",\; ");

    private Formula(string mathML, string latex) => (MathML, Latex) = (mathML, latex);

    public string MathML { get; }

    public string Latex { get; }

    public static Formula WorldResidual =>
        Sub("r", "ij") + Is + Group(Offset + Minus + Sub("R", "i") + Sub("d", "ij") + Comma + Heading);

    public static Formula LocalResidual => Sub("r", "ij") + Is + Group(
        Transposed(Letter("R") + Group(Sub("α", "ij")))
        + Group(Transposed(Sub("R", "i")) + Group(Offset) + Minus + Sub("d", "ij")) + Comma + Heading);

    public static Formula SpatialResidual =>
        Sub("D", "ij") + Is + Inverse(Sub("Z", "ij")) + Inverse(Sub("X", "i")) + Sub("X", "j") + Comma + Gap
        + Sub("r", "ij") + Is
        + Group(Call("translation", Sub("D", "ij")) + Comma + Call("vec", Call("quaternion", Sub("D", "ij"))));

    public static Formula NormalEquations =>
        Transposed(Letter("J")) + Omega + Letter("J") + Letter("δ") + Is
        + new Formula("<mo form=\"prefix\">−</mo>", "-") + Transposed(Letter("J")) + Omega + Letter("r");

    /// <summary>What a convex function satisfies at the middle of every segment.</summary>
    public static Formula Convexity =>
        Letter("f") + Group(Half(Letter("a") + Plus + Letter("b"))) + new Formula("<mo>≤</mo>", @"\le ")
        + Half(Letter("f") + Group(Letter("a")) + Plus + Letter("f") + Group(Letter("b")));

    private static Formula Gap => new("<mspace width=\"1.4em\"/>", @"\quad ");

    private static Formula Offset => Sub("t", "j") + Minus + Sub("t", "i");

    private static Formula Heading => Call("wrap", Sub("θ", "j") + Minus + Sub("θ", "i") + Minus + Sub("α", "ij"));

    public static Formula operator +(Formula left, Formula right) =>
        new(left.MathML + right.MathML, left.Latex + right.Latex);

    /// <param name="hasOthers">Whether there are edges that do not join two poses.</param>
    /// <param name="language">Of the words under the sums.</param>
    public static Formula Cost(bool hasOthers, Language language)
    {
        Formula cost = Letter("f") + Group(Letter("x")) + Is + Sum(language.Say("odometry", "odométrie"), "ij")
            + Plus + Letter("γ") + Sum(language.Say("loops", "boucles"), "ij");
        return hasOthers ? cost + Plus + Sum(language.Say("others", "autres"), "k") : cost;
    }

    private static Formula Sum(string over, string index) =>
        new Formula($"<munder><mo>∑</mo><mtext>{over}</mtext></munder>", $@"\sum_{{\text{{{over}}}}} ")
        + new Formula(
            $"<msubsup><mi>r</mi>{Letters(index)}<mtext>T</mtext></msubsup>", $@"r_{{{index}}}^{{\mathsf{{T}}}} ")
        + Sub(Omega, index) + Sub("r", index);

    private static Formula Operator(string sign) => new($"<mo>{sign}</mo>", $"{sign} ");

    private static Formula Letter(string name) => new($"<mi>{name}</mi>", name switch
    {
        "α" => @"\alpha ",
        "γ" => @"\gamma ",
        "δ" => @"\delta ",
        "θ" => @"\theta ",
        _ => $"{name} ",
    });

    private static string Letters(string index) =>
        $"<mrow>{string.Concat(index.Select(name => $"<mi>{name}</mi>"))}</mrow>";

    private static Formula Sub(string name, string index) => Sub(Letter(name), index);

    private static Formula Sub(Formula of, string index) =>
        new($"<msub>{of.MathML}{Letters(index)}</msub>", $"{of.Latex.TrimEnd()}_{{{index}}} ");

    private static Formula Transposed(Formula of) => Power(of, "T", @"\mathsf{T}");

    private static Formula Inverse(Formula of) => Power(of, "−1", "-1");

    private static Formula Power(Formula of, string text, string latex) =>
        new($"<msup><mrow>{of.MathML}</mrow><mtext>{text}</mtext></msup>", $"{of.Latex.TrimEnd()}^{{{latex}}} ");

    private static Formula Half(Formula of) =>
        new($"<mfrac><mrow>{of.MathML}</mrow><mn>2</mn></mfrac>", $@"\frac{{{of.Latex.TrimEnd()}}}{{2}} ");

    /// <summary>In MathML the brackets do not stretch, as tall ones need a font that a reader may not have.</summary>
    private static Formula Group(Formula inside) => new(
        $"<mo stretchy=\"false\">(</mo>{inside.MathML}<mo stretchy=\"false\">)</mo>",
        $@"\left({inside.Latex.TrimEnd()}\right) ");

    private static Formula Call(string name, Formula argument) =>
        new Formula($"<mi>{name}</mi>", $@"\operatorname{{{name}}}") + Group(argument);
}
