using PoseGraph.Geometry;

namespace PoseGraph.Plotting;

/// <summary>Ω in words, for titles and tables.</summary>
internal static class WeightLabels
{
    /// <summary>Such as <c>Ω = I, for loops diag(1, 1, 100)</c>. Null is the file's Ω, or for loops no other.</summary>
    public static string Omegas(double[]? omega, double[]? loopOmega, Language language) =>
        (omega is null ? language.Say("Ω from the file", "Ω du fichier") : $"Ω = {Matrix(omega, language)}")
        + (loopOmega is null ? "" : language.Say(", for loops ", ", pour les boucles ") + Matrix(loopOmega, language));

    /// <summary>Such as <c>I</c> or <c>diag(1, 1, 100)</c>; any other matrix is written by rows.</summary>
    public static string Matrix(double[] triangle, Language language)
    {
        if (UpperTriangle.AsDiagonal(triangle) is { } diagonal)
        {
            return diagonal.All(value => value == 1) ? "I" : $"diag({Join(language.Separator, diagonal)})";
        }

        int order = UpperTriangle.OrderOf(triangle);
        IEnumerable<string> rows = Enumerable.Range(0, order).Select(row =>
            Join(" ", Enumerable.Range(0, order).Select(column => triangle[UpperTriangle.Index(order, row, column)])));
        return $"[{string.Join("; ", rows)}]";

        string Join(string separator, IEnumerable<double> values) =>
            string.Join(separator, values.Select(value => language.Number(value, 4)));
    }
}
