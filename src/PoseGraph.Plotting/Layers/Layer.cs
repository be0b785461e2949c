using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;
using ScottPlot;

namespace PoseGraph.Plotting.Layers;

/// <summary>Something drawn inside a panel. It becomes ScottPlot's plottables once the view is known.</summary>
internal abstract class Layer
{
    /// <summary>Its line in the legend, if it has one.</summary>
    public virtual LegendKey? Key => null;

    /// <summary>What its colours mean, if they follow a value. The panel then gets a colour bar.</summary>
    public ColorScale? Scale { get; init; }

    /// <summary>Roughly the number of points, to tell whether more threads would pay.</summary>
    public virtual int Size => 0;

    /// <summary>For a backdrop: how far the view may grow to show it, as a share of the other layers' span.</summary>
    public virtual double? MostMargin => null;

    /// <summary>Whether it has detail down to a pixel, which a larger picture brings out.</summary>
    public virtual bool IsFine => false;

    /// <summary>What the panel must show of it.</summary>
    public abstract Box Bounds();

    /// <summary>Runs on any thread.</summary>
    public abstract IPlottable[] Plottables(Viewport viewport);

    /// <summary>Puts it on an interactive page. By default it is left out.</summary>
    public virtual void AddTo(Scene scene)
    {
    }
}

/// <summary>A label and the sample shown beside it: a line, a marker, both, or else a patch.</summary>
internal sealed record LegendKey(string Label, Color Color)
{
    public Pen? Pen { get; init; }

    public Marker? Marker { get; init; }

    public float MarkerSize { get; init; } = 9;
}
