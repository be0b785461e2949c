using System.Net;
using System.Text;
using System.Text.Json;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Plotting.Pages;

/// <summary>Writes a figure as one interactive HTML page that needs no other file and no network.</summary>
internal static class ExplorerPage
{
    /// <summary>Each comes after those that it imports, so that without the imports they are one module.</summary>
    private static readonly string[] Modules =
        ["data", "camera", "painter", "track", "stage", "rulers", "details", "gestures", "explorer", "controls"];

    public static void Write(Stream stream, Figure figure)
    {
        Scene[] scenes = figure.Scenes?.Invoke() ?? [.. OfPanels(figure), Scene.OfChart("The whole picture", figure)];
        string title = WebUtility.HtmlEncode(figure.Title is "" ? "Paths" : figure.Title);
        Put($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>{title}</title>
            <style>
            {Resource("page.css")}</style>
            </head>
            <body>
            <header><h1>{title}</h1><p>{WebUtility.HtmlEncode(figure.Subtitle)}</p></header>
            {Resource("page.html")}
            <script id="scenes" type="application/json">
            """);

        // The writer escapes < and &, so no name can end the script element.
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartArray();
            Array.ForEach(scenes, scene => new SceneWriter(json, scene).Write());
            json.WriteEndArray();
        }

        IEnumerable<string> script = Modules.SelectMany(module => Resource($"{module}.js").Split('\n'))
            .Where(line => !line.StartsWith("import ", StringComparison.Ordinal));
        Put($"</script>\n<script type=\"module\">\n{string.Join('\n', script)}</script>\n</body>\n</html>\n");

        void Put(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>The maps of a figure that knows no poses or edges, as the lines and dots that they show.</summary>
    private static IEnumerable<Scene> OfPanels(Figure figure) =>
        figure.Panels.OfType<MapPanel>().Where(map => !map.X.IsBare).Select((map, index) =>
        {
            var scene = new Scene(map.Title is "" ? $"Map {index + 1}" : map.Title) { Notes = figure.Notes };
            foreach (Layer layer in map.Layers)
            {
                layer.AddTo(scene);
            }

            return scene;
        });

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ExplorerPage).Assembly.GetManifestResourceStream($"page/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
