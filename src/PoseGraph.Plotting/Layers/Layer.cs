using PoseGraph.Plotting.Rendering;
using ScottPlot;

namespace PoseGraph.Plotting.Layers;

/// <summary>Something drawn inside a panel.</summary>
internal abstract class Layer
{
    /// <summary>Its line in the legend, if it has one.</summary>
    public virtual LegendKey? Key => null;

    /// <summary>Roughly the number of points, to tell whether more threads would pay.</summary>
    public virtual int Size => 0;

    /// <summary>For a backdrop: how far the view may grow to show it, as a share of the span of the other layers.</summary>
    public virtual double? MostMargin => null;

    /// <summary>What the panel must show of it.</summary>
    public abstract Box Bounds();

    /// <summary>Does the arithmetic, on any thread, and returns the drawing that is left to do.</summary>
    public abstract Action<Sheet> Prepare(Viewport viewport);
}

/// <summary>A label and the sample shown beside it: a line, a marker, both, a patch or a colour bar.</summary>
internal sealed record LegendKey(string Label, Color Color)
{
    public Pen? Pen { get; init; }

    public Marker? Marker { get; init; }

    public float MarkerSize { get; init; } = 9;

    public bool IsOval { get; init; }

    public ColorScale? Scale { get; init; }
}
