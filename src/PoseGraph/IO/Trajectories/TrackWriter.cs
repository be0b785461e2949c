using System.Text;
using PoseGraph.Geometry;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Writes a path on the Earth for map viewers, with its rejected fixes as points. Streams stay open.</summary>
/// <param name="path">In metres east, north and up.</param>
/// <param name="origin">Of that frame.</param>
/// <param name="rejected">In the same frame.</param>
/// <param name="hasHeights">Whether altitudes are known, and so written.</param>
internal sealed class TrackWriter(Trajectory path, Geodetic origin, GpsFix[] rejected, bool hasHeights)
{
    /// <summary>These are about the years 1980 and 2286. Other times do not count from 1970.</summary>
    private const double EarliestDate = 3e8, LatestDate = 1e10;

    /// <summary>Whether a name ends in <c>.geojson</c> or <c>.gpx</c>.</summary>
    public static bool Writes(string name) =>
        IsGpx(name) || name.EndsWith(".geojson", StringComparison.OrdinalIgnoreCase);

    /// <summary>The ending of the name chooses the format.</summary>
    public void Write(Stream stream, string name)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        foreach (string line in IsGpx(name) ? Gpx() : GeoJson())
        {
            text.WriteLine(line);
        }
    }

    private static bool IsGpx(string name) => name.EndsWith(".gpx", StringComparison.OrdinalIgnoreCase);

    private IEnumerable<string> GeoJson()
    {
        yield return """{"type": "FeatureCollection", "features": [""";
        yield return """{"type": "Feature", "properties": {"name": "fused path"},""";
        yield return """ "geometry": {"type": "LineString", "coordinates": [""";
        for (int pose = 0; pose < path.Count; pose++)
        {
            yield return Coordinates(path.Poses.Position(pose)) + (pose < path.Count - 1 ? "," : "]}}");
        }

        foreach (GpsFix fix in rejected)
        {
            yield return $$""",{"type": "Feature", "properties": {"name": "rejected fix", "line": {{fix.Line}}},""";
            yield return """ "geometry": {"type": "Point", "coordinates": """ + Coordinates(fix.Position) + "}}";
        }

        yield return "]}";

        string Coordinates(Point3 local)
        {
            (double latitude, double longitude, double altitude) = origin.FromLocal(local);
            return $"[{longitude:F9}, {latitude:F9}{(hasHeights ? $", {altitude:F3}" : "")}]";
        }
    }

    private IEnumerable<string> Gpx()
    {
        yield return """<?xml version="1.0" encoding="UTF-8"?>""";
        yield return """<gpx version="1.1" creator="posegraph" xmlns="http://www.topografix.com/GPX/1/1">""";
        foreach (GpsFix fix in rejected)
        {
            yield return $"<wpt {Point(fix.Position, fix.Time)}<name>rejected fix, line {fix.Line}</name></wpt>";
        }

        yield return "<trk><name>fused path</name><trkseg>";
        for (int pose = 0; pose < path.Count; pose++)
        {
            yield return $"<trkpt {Point(path.Poses.Position(pose), path.Times?[pose] ?? 0)}</trkpt>";
        }

        yield return "</trkseg></trk></gpx>";

        string Point(Point3 local, double time)
        {
            (double latitude, double longitude, double altitude) = origin.FromLocal(local);
            return $"lat=\"{latitude:F9}\" lon=\"{longitude:F9}\">" + (hasHeights ? $"<ele>{altitude:F3}</ele>" : "")
                + (time is > EarliestDate and < LatestDate ? $"<time>{IsoTime.Format(time)}</time>" : "");
        }
    }
}
