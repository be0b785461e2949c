using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using PoseGraph.Robotics;
using SkiaSharp;

namespace PoseGraph.Plotting.Simulation;

/// <summary>
/// The part of a replay that shows what an estimator believed: its ellipses, and its particles if it has any.
/// </summary>
internal static class BeliefAnimation
{
    private const int MostFrames = 200;

    /// <summary>A larger map gets fewer frames, so that a panel draws at most this many ellipses in all.</summary>
    private const int MostEllipses = 8000;

    /// <param name="snapshots">In order of time. Each is shown until the next.</param>
    /// <param name="viewport">Takes metres to pixels.</param>
    /// <param name="duration">The simulated seconds that one pass of the replay stands for.</param>
    /// <param name="timing">The attributes that time a pass.</param>
    public static string Of(List<Snapshot> snapshots, Viewport viewport, double duration, string timing)
    {
        int room = Math.Min(MostFrames, MostEllipses / (1 + snapshots[^1].Landmarks.Length));
        int stride = 1 + (snapshots.Count - 1) / Math.Max(room, 1);
        Snapshot[] shown = [.. snapshots.Where((_, index) => index % stride == 0)];
        IEnumerable<double> shares = shown.Select(each => Math.Min((each.Time - shown[0].Time) / duration, 1));
        string times = string.Join(';', shares.Select(share => Replay.Text($"{share:0.####}")));
        return Shape("landmarks", Replay.Stroke(new Pen(Palette.Green, 1.6f)), each => each.Landmarks.Select(Outline))
            + Shape("pose", Replay.Stroke(new Pen(Palette.Vermilion, 1.2f)), each => [Outline(each.Robot)])
            + Shape(
                "particles",
                $"{Replay.Stroke(new Pen(Palette.Purple, 3))} stroke-linecap=\"round\"",
                each => each.Particles.Select(particle => $"M{Pixel(particle)}h0"));

        // A shape is one path whose data is replaced at each frame.
        string Shape(string name, string style, Func<Snapshot, IEnumerable<string>> parts)
        {
            string[] frames = Array.ConvertAll(shown, each => "M0,0" + string.Concat(parts(each)));
            return frames.All(frame => frame == "M0,0") ? "" : new StringBuilder()
                .Append("<path class=\"").Append(name).Append("\" fill=\"none\" ").Append(style).Append('>')
                .Append("<animate attributeName=\"d\" calcMode=\"discrete\" ").Append(timing)
                .Append(" keyTimes=\"").Append(times).Append("\" values=\"").AppendJoin(';', frames)
                .Append("\"/></path>\n").ToString();
        }

        string Pixel(Point2 point)
        {
            SKPoint pixel = viewport.ToPixel(point);
            return Replay.Text($"{pixel.X:0.#},{pixel.Y:0.#}");
        }

        // An ellipse is two arcs between the ends of its long axis.
        string Outline(Gaussian2 point)
        {
            (double major, double minor, double direction) = point.Covariance.Axes;
            Point2 axis = Point2.FromPolar(Math.Sqrt(Gaussian2.Bound) * major, direction);
            double radius = SKPoint.Distance(viewport.ToPixel(point.Mean), viewport.ToPixel(point.Mean + axis));
            double across = major > 0 ? radius * minor / major : 0;
            string arc = Replay.Text($"A{radius:0.#},{across:0.#} {-double.RadiansToDegrees(direction):0} 0 0 ");
            return $"M{Pixel(point.Mean + axis)}{arc}{Pixel(point.Mean - axis)}{arc}{Pixel(point.Mean + axis)}";
        }
    }
}
