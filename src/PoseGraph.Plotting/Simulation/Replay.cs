using System.Globalization;
using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using SkiaSharp;

namespace PoseGraph.Plotting.Simulation;

/// <summary>A run's picture as an SVG file in which the robot moves. It uses SMIL, which needs no script.</summary>
internal static class Replay
{
    /// <summary>In seconds on the screen: the most that a run takes, and the pause before it starts again.</summary>
    private const double Longest = 40, Pause = 2;

    private const int MostFrames = 3000, LeastCyclesPerFrame = 5;

    /// <summary>Else a browser would show only part of the run on a small screen.</summary>
    private const string FitsWindow = "style=\"max-width:100vw;max-height:100vh\"";

    public static void Write(Stream stream, RunPicture picture)
    {
        int cycles = picture.Panels.Max(panel => panel.Recording.Truth.Count);
        double speed = Math.Max(2, Math.Ceiling(cycles * Robot.Cycle / Longest));
        int stride = Math.Max(LeastCyclesPerFrame, cycles / MostFrames);
        int frames = (int)((cycles + Pause * speed / Robot.Cycle) / stride) + 1;
        double duration = (frames - 1) * stride * Robot.Cycle;
        string timing = Text($"dur=\"{duration / speed:0.##}s\" repeatCount=\"indefinite\"");

        Figure figure = picture.Draw(asBackdrop: true);
        figure.Subtitle += Text($"  ·  at {speed} times the speed  ·  ellipses hold 95%");
        string backdrop = figure.ToSvg();
        int end = backdrop.LastIndexOf("</svg>", StringComparison.Ordinal);
        var svg = new StringBuilder(backdrop[..end]).Replace("<svg ", $"<svg {FitsWindow} ");
        var layout = new FigureLayout(figure, new Lettering(isVector: true));
        foreach ((RunPanel panel, PanelLayout place) in picture.Panels.Zip(layout.Panels))
        {
            var viewport = new Viewport(place.View, place.Area, layout.Zoom, layout.Lettering);
            Recording run = panel.Recording;
            double radius = Math.Max(run.Robot.Radius * place.Area.Width / place.View.Width, 4);
            Pose2[] truth = Frames(run.Truth, viewport), estimate = Frames(run.Estimate, viewport);
            svg.Append(BeliefAnimation.Of(run.Snapshots, viewport, duration, timing))
                .Append(Trail(truth, Stroke(RunPicture.TruePen), timing))
                .Append(Trail(estimate, Stroke(RunPicture.EstimatePen), timing))
                .Append(Body(truth, radius, $"fill=\"white\" {Stroke(Palette.Blue)}", timing))
                .Append(Body(estimate, radius, $"fill=\"none\" {Stroke(RunPicture.EstimatePen)}", timing));
        }

        stream.Write(Encoding.UTF8.GetBytes(svg.Append(backdrop[end..]).ToString()));

        // In pixels and clockwise degrees that never wrap, so that the viewer can interpolate them.
        Pose2[] Frames(List<Pose2> poses, Viewport viewport)
        {
            double heading = 0;
            return
            [
                .. Enumerable.Range(0, frames).Select(frame =>
                {
                    Pose2 pose = poses[Math.Min(frame * stride, poses.Count - 1)];
                    SKPoint pixel = viewport.ToPixel(pose.Position);
                    heading += Angle.Wrap(pose.Theta - heading);
                    return new Pose2(Math.Round(pixel.X, 1), Math.Round(pixel.Y, 1), -double.RadiansToDegrees(heading));
                }),
            ];
        }
    }

    /// <summary>The path is one long dash, which is let out as far as the robot has come.</summary>
    private static string Trail(Pose2[] frames, string style, string timing)
    {
        double length = 0;
        double[] covered =
        [
            .. frames.Select(
                (frame, index) => length += (frame.Position - frames[Math.Max(index - 1, 0)].Position).Length),
        ];
        return Text($"<polyline fill=\"none\" {style} stroke-linejoin=\"round\" stroke-dasharray=\"{length + 1:0.#}\" ")
            + $"points=\"{string.Join(' ', frames.Select(Place))}\">"
            + $"<animate attributeName=\"stroke-dashoffset\" {timing} "
            + $"values=\"{string.Join(';', covered.Select(part => Text($"{length + 1 - part:0.#}")))}\"/></polyline>\n";
    }

    private static string Body(Pose2[] frames, double radius, string style, string timing) =>
        $"<g transform=\"translate({Place(frames[^1])})\">{Movement("translate", frames.Select(Place), timing)}"
        + Text($"<g {style} transform=\"rotate({frames[^1].Theta:0})\">")
        + Movement("rotate", frames.Select(frame => Text($"{frame.Theta:0}")), timing)
        + Text($"<circle r=\"{radius:0.#}\"/><line x2=\"{radius:0.#}\"/></g></g>\n");

    private static string Movement(string type, IEnumerable<string> values, string timing) =>
        $"<animateTransform attributeName=\"transform\" type=\"{type}\" {timing} "
        + $"values=\"{string.Join(';', values)}\"/>";

    public static string Stroke(Pen pen) => Text($"stroke=\"{pen.Color.ToHex()}\" stroke-width=\"{pen.Width}\"");

    private static string Place(Pose2 frame) => Text($"{frame.X},{frame.Y}");

    public static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
