using ScottPlot;

namespace PoseGraph.Plotting;

internal enum Dash
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

internal enum Marker
{
    Dot,
    Square,
    Triangle,
    Diamond,
    Cross,
    Plus,
    Ring,
    Star,
}

/// <summary>How a line is drawn. A colour converts to a solid pen of the usual width.</summary>
/// <param name="Color">From <see cref="Palette"/>.</param>
/// <param name="Width">In pixels.</param>
/// <param name="Dash">Tells lines apart where colour cannot.</param>
internal readonly record struct Pen(Color Color, float Width = 1.8f, Dash Dash = Dash.Solid)
{
    /// <summary>Leaves the edges and corners unsmoothed, which is far quicker where nobody will see them.</summary>
    public bool IsRough { get; init; }

    public static implicit operator Pen(Color color) => new(color);

    /// <summary>The same pen at an opacity from 0 to 1.</summary>
    public Pen Faded(double opacity) => this with { Color = Color.WithAlpha(opacity) };
}
