using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>Where a laser stood, and the points at which its beams were stopped, in its own frame.</summary>
internal readonly record struct PlacedScan(Pose2 Sensor, Point2[] Hits);

/// <summary>
/// An occupancy grid with a cell for each pixel: white where beams passed, black where they ended, grey where none
/// came. A cell's shade is the share of its beams that ended there.
/// </summary>
internal sealed class OccupancyLayer(IReadOnlyList<PlacedScan> scans) : Layer
{
    /// <summary>A grazing beam crosses many cells of a wall, so one that ends there counts for several.</summary>
    private const float HitWeight = 3;

    /// <summary>Beams supposed to have passed each cell, so that one stray echo does not make a wall.</summary>
    private const float Doubt = 3;

    private const uint Unknown = 0xFFD9DCE0;

    public override LegendKey? Key => new("obstacle seen by the laser", Colors.Black);

    public override int Size => scans.Count * 100;

    public override bool IsFine => true;

    /// <summary>Round all but the outermost hits, which are mostly stray echoes and glimpses through windows.</summary>
    public override Box Bounds()
    {
        Point2[] hits =
        [
            .. scans.SelectMany(scan => scan.Hits.Where((_, beam) => beam % 7 == 0).Select(scan.Sensor.ToWorld))
                .Where(Box.CanShow),
        ];
        (double[] xs, double[] ys) = (Array.ConvertAll(hits, hit => hit.X), Array.ConvertAll(hits, hit => hit.Y));
        int stray = hits.Length / 500;
        return hits.Length == 0 ? Box.Empty : new Box(
            ArrayStatistics.OrderStatisticInplace(xs, 1 + stray),
            ArrayStatistics.OrderStatisticInplace(xs, hits.Length - stray),
            ArrayStatistics.OrderStatisticInplace(ys, 1 + stray),
            ArrayStatistics.OrderStatisticInplace(ys, hits.Length - stray));
    }

    /// <summary>A page shows where the beams ended.</summary>
    public override void AddTo(Scene scene)
    {
        int every = 1 + (int)(scans.Sum(scan => (long)scan.Hits.Length) / SceneWriter.MostScanPoints);
        IEnumerable<Point2> hits = scans.SelectMany(scan => scan.Hits.Select(scan.Sensor.ToWorld));
        scene.Shapes.Add(
            new Shape("scans", new Pen(Palette.Grey, 2), Shape.Lifted(hits.Where((_, hit) => hit % every == 0))));
    }

    public override IPlottable[] Plottables(Viewport viewport)
    {
        SKRectI device = viewport.DeviceArea;
        var cells = new Cell[device.Width * device.Height];
        foreach ((Pose2 sensor, Point2[] hits) in scans)
        {
            (Point2 from, Point2 turn) = (viewport.ToDevice(sensor.Position), Point2.FromPolar(1, sensor.Theta));
            foreach (Point2 hit in hits)
            {
                Trace(cells, device.Size, from, viewport.ToDevice(sensor.Position + hit.RotatedBy(turn)));
            }
        }

        return [viewport.Cover(Array.ConvertAll(cells, ColorOf))];
    }

    /// <summary>Steps a cell at a time along the longer direction, until the beam ends or leaves the grid.</summary>
    private static void Trace(Cell[] cells, SKSizeI size, Point2 from, Point2 to)
    {
        Point2 beam = to - from;
        double steps = Math.Max(1, Math.Ceiling(Math.Max(Math.Abs(beam.X), Math.Abs(beam.Y))));
        Point2 stride = 1 / steps * beam;
        for (int step = 0; step <= steps; step++)
        {
            Point2 at = from + step * stride;
            if (!(at.X >= 0 && at.X < size.Width && at.Y >= 0 && at.Y < size.Height))
            {
                return;
            }

            ref Cell cell = ref cells[(int)at.Y * size.Width + (int)at.X];
            cell.Hits += step == steps ? 1 : 0;
            cell.Passes += step < steps - 1 ? 1 : 0;
        }
    }

    private static uint ColorOf(Cell cell)
    {
        float occupied = HitWeight * cell.Hits / (HitWeight * cell.Hits + cell.Passes + Doubt);
        uint grey = (uint)(255 * Math.Clamp(1.15f - 1.45f * occupied, 0, 1));
        return cell.Hits + cell.Passes == 0 ? Unknown : 0xFF000000 | grey * 0x010101;
    }

    private struct Cell
    {
        public int Hits;
        public int Passes;
    }
}
