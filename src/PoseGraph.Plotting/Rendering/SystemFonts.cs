using System.Collections.Concurrent;
using System.Text;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Finds an installed font for a character that ours lacks. Nothing is read until one is needed.</summary>
internal static class SystemFonts
{
    private static readonly ConcurrentDictionary<Rune, SKTypeface?> Found = new();
    private static readonly ConcurrentQueue<SKTypeface> Opened = new();

    /// <summary>Null if no font has it.</summary>
    public static SKTypeface? For(Rune rune) => Found.GetOrAdd(rune, Find);

    /// <summary>Skia asks the system on Windows and macOS. On Linux it has no fontconfig, so files are tried.</summary>
    private static SKTypeface? Find(Rune rune) => Opened.FirstOrDefault(font => font.ContainsGlyph(rune.Value))
        ?? (OperatingSystem.IsLinux() ? InFiles(rune) : SKFontManager.Default.MatchCharacter(rune.Value));

    private static SKTypeface? InFiles(Rune rune)
    {
        foreach (string path in Files())
        {
            SKTypeface? font = SKTypeface.FromFile(path);
            if (font is not null && font.ContainsGlyph(rune.Value))
            {
                Opened.Enqueue(font);
                return font;
            }

            font?.Dispose();
        }

        return null;
    }

    /// <summary>In the folders of the XDG specification. Upright sans-serif faces come first, as ours is one.</summary>
    private static IEnumerable<string> Files()
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string[] roots =
        [
            Environment.GetEnvironmentVariable("XDG_DATA_HOME") ?? Path.Combine(home, ".local/share"),
            .. (Environment.GetEnvironmentVariable("XDG_DATA_DIRS") ?? "").Split(':'),
            "/usr/local/share",
            "/usr/share",
        ];
        var walk = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 6 };
        return roots.Where(Path.IsPathRooted).Select(root => Path.Combine(root, "fonts"))
            .Append(Path.Combine(home, ".fonts")).Distinct().Where(Directory.Exists)
            .SelectMany(folder => Directory.EnumerateFiles(folder, "*", walk))
            .Where(path => Path.GetExtension(path).ToUpperInvariant() is ".TTF" or ".OTF" or ".TTC")
            .OrderBy(path => Names(path, "Bold", "Italic", "Oblique", "Thin", "Light", "Black", "Mono"))
            .ThenBy(path => !Names(path, "Sans"))
            .ThenBy(path => path, StringComparer.Ordinal);

        static bool Names(string path, params string[] words) =>
            words.Any(word => Path.GetFileName(path).Contains(word, StringComparison.OrdinalIgnoreCase));
    }
}
