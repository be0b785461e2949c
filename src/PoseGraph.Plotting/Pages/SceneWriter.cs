using System.Runtime.InteropServices;
using System.Text.Json;
using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Model;
using ScottPlot;

namespace PoseGraph.Plotting.Pages;

/// <summary>
/// Writes a scene as the JSON that <c>Script/data.js</c> reads. Long lists are little-endian bytes in base64. Positions
/// are single precision and counted from the scene's first point, so that UTM coordinates keep their millimetres.
/// </summary>
internal sealed class SceneWriter(Utf8JsonWriter json, Scene scene)
{
    /// <summary>More laser points than this are thinned evenly.</summary>
    public const int MostScanPoints = 400_000;

    private readonly Point3 origin = scene.Tracks.SelectMany(track => Vertices(track.States[0].Estimate))
        .Concat(scene.Shapes.SelectMany(shape => shape.Points))
        .FirstOrDefault(point => double.IsFinite(point.LengthSquared));

    /// <summary>The numbers are those of <c>EDGE_KINDS</c> in the script.</summary>
    private enum Role : byte
    {
        Odometry,
        Loop,
        Sighting,
        Prior,
    }

    public void Write()
    {
        json.WriteStartObject();
        json.WriteString("name", scene.Name);
        json.WriteBoolean("isChart", scene.IsChart);
        json.WriteBoolean("isSpatial", scene.Tracks.Exists(track => track.States[0].Estimate.Poses.Dimension == 3));
        json.WriteNumber("yaw", Math.Atan2(scene.View.Across.Y, scene.View.Across.X));
        json.WriteNumber("elevation", Math.Acos(scene.View.Up.Z));
        List("origin", [origin.X, origin.Y, origin.Z], json.WriteNumberValue);
        List("notes", scene.Notes, json.WriteStringValue);
        Objects("tracks", scene.Tracks, Write);
        Objects("shapes", scene.Shapes, Write);
        Objects("underlays", scene.Underlays, Write);
        json.WriteEndObject();
    }

    private static IEnumerable<Point3> Vertices(Estimate estimate) =>
        Enumerable.Range(0, estimate.Poses.Count).Select(estimate.Poses.Position).Concat(estimate.LandmarkPositions());

    private static string Css(Color color) => $"#{color.ARGB & 0xFFFFFF:x6}";

    private static Role RoleOf(EdgeSet edges, int edge) => edges.IsPrior ? Role.Prior
        : edges.IsLoop is [] ? Role.Sighting
        : edges.IsLoop[edge] ? Role.Loop
        : Role.Odometry;

    /// <summary>For each vertex: xx, xy, xz, yy, yz and zz of its position, and the variance of its heading.</summary>
    private static IEnumerable<double> Covariances(Marginals marginals)
    {
        IEnumerable<double[]> poses = Enumerable.Range(0, marginals.Graph.PoseCount).Select(marginals.OfPose);
        IEnumerable<double[]> landmarks =
            Enumerable.Range(0, marginals.Graph.LandmarkCount).Select(marginals.OfLandmark);
        return poses.SelectMany(block => Position(block, marginals.Graph.Dimension).Append(block[^1]))
            .Concat(landmarks.SelectMany(block => Position(block, UpperTriangle.OrderOf(block)).Append(double.NaN)));

        static IEnumerable<double> Position(double[] triangle, int axes) =>
            from row in Enumerable.Range(0, 3)
            from column in Enumerable.Range(row, 3 - row)
            select column < axes ? triangle[UpperTriangle.Index(UpperTriangle.OrderOf(triangle), row, column)] : 0;
    }

    private void Write(Track track)
    {
        json.WriteString("label", track.Label);
        json.WriteString("color", Css(track.Color));
        json.WriteBoolean("isReference", track.IsReference);
        json.WriteBoolean("showsEllipses", track.ShowsEllipses);
        json.WriteBoolean("showsLoops", track.ShowsLoops);
        int poses = track.States[0].Estimate.Poses.Count;
        IEnumerable<ulong> poseIds = track.Ids ?? Enumerable.Range(0, poses).Select(pose => (ulong)pose);
        Bytes("ids", poseIds.Concat(track.Graph?.LandmarkIds ?? []));
        Bytes("times", track.Times);
        Objects("states", track.States, Write);
        Objects<Estimate>("odometry", track.Odometry is null ? [] : [track.Odometry], Write);
        if (track.Graph is { } graph)
        {
            WriteEdges(graph);
        }

        if (track.Scans is { } scans)
        {
            Write(scans);
        }
    }

    private void WriteEdges(Graph graph)
    {
        EdgeSet[] sets = Track.ShownEdges(graph);
        Bytes("ends", sets.SelectMany(edges => Enumerable.Range(0, edges.Count).SelectMany(
            edge => new[] { edges.From[edge], LastShown(edges, edge) })));
        Bytes("kinds", sets.SelectMany(edges => Enumerable.Range(0, edges.Count).Select(edge => RoleOf(edges, edge))));
        Bytes("lines", sets.SelectMany(edges => edges.Lines));

        int LastShown(EdgeSet edges, int edge) =>
            edges.To[edge] < graph.PoseCount + graph.LandmarkCount ? edges.To[edge] : edges.From[edge];
    }

    /// <summary>Each point is in the frame of its pose, so that it moves with the slider.</summary>
    private void Write(GraphScans scans)
    {
        int every = 1 + (int)(scans.Scans.Sum(each => (long)each.Scan.Hits.Length) / MostScanPoints);
        Point2[][] kept = Array.ConvertAll(scans.Scans, each => each.Scan.Hits
            .Where((_, beam) => (beam + each.Pose) % every == 0).Select(each.Scan.Sensor.ToWorld).ToArray());
        Bytes("scanPoses", scans.Scans.Select(each => each.Pose));
        Bytes("scanSizes", kept.Select(points => points.Length));
        Singles("scanPoints", kept.SelectMany(points => points).SelectMany(point => new[] { point.X, point.Y }));
    }

    private void Write(TrackState state)
    {
        json.WriteString("label", state.Label);
        json.WriteString("verdict", state.Verdict);
        json.WriteBoolean("isBest", state.IsBest);
        Write(state.Estimate);
        Singles("costs", state.Costs);
        Singles("shifts", state.Residuals?.Translation.Values);
        Singles("turns", state.Residuals?.Rotation.Values);
        Bytes("rejected", state.Rejected);
        Singles("covariances", state.Marginals is null ? null : Covariances(state.Marginals));
        Singles("errors", state.Errors);
    }

    private void Write(Estimate estimate)
    {
        PoseList poses = estimate.Poses;
        Points(Vertices(estimate));
        Singles("headings", Enumerable.Range(0, poses.Count).Select(pose => poses[pose].Flatten().Theta));
    }

    private void Write(Shape shape)
    {
        json.WriteString("label", shape.Label ?? "");
        json.WriteString("color", Css(shape.Pen.Color));
        json.WriteNumber("width", shape.Pen.Width);
        json.WriteBoolean("isDashed", shape.Pen.Dash != Dash.Solid);
        Points(shape.Points);
        Bytes("pairs", shape.Pairs);
    }

    private void Write(Underlay image)
    {
        json.WriteString("mediaType", image.MediaType);
        json.WriteBase64String("bytes", image.Bytes);
        List("corner", [image.Corner.X - origin.X, image.Corner.Y - origin.Y], json.WriteNumberValue);
        List("right", [image.Right.X, image.Right.Y], json.WriteNumberValue);
        List("down", [image.Down.X, image.Down.Y], json.WriteNumberValue);
    }

    private void Points(IEnumerable<Point3> points) => Singles(
        "points", points.Select(point => point - origin).SelectMany(point => new[] { point.X, point.Y, point.Z }));

    private void Singles(string key, IEnumerable<double>? values) => Bytes(key, values?.Select(value => (float)value));

    private void Bytes<TValue>(string key, IEnumerable<TValue>? values)
        where TValue : unmanaged
    {
        if (values is not null)
        {
            json.WriteBase64String(key, MemoryMarshal.AsBytes(values.ToArray().AsSpan()));
        }
    }

    private void Objects<TItem>(string key, IEnumerable<TItem> items, Action<TItem> write) => List(key, items, item =>
    {
        json.WriteStartObject();
        write(item);
        json.WriteEndObject();
    });

    private void List<TItem>(string key, IEnumerable<TItem> items, Action<TItem> write)
    {
        json.WriteStartArray(key);
        foreach (TItem item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
