using PoseGraph.Workflows.Evaluation;

namespace PoseGraph;

/// <summary>The sizes of errors along a path. Each statistic is NaN where there is nothing to measure.</summary>
public sealed class ErrorStatistics
{
    private readonly ErrorSeries series;

    internal ErrorStatistics(ErrorSeries series) => this.series = series;

    /// <summary>Every error, in the order travelled.</summary>
    public IReadOnlyList<double> Values => series.Values.AsReadOnly();

    /// <summary>The root of the mean square.</summary>
    public double Rmse => series.Rmse;

    /// <summary>The mean.</summary>
    public double Mean => series.Mean;

    /// <summary>The median.</summary>
    public double Median => series.Median;

    /// <summary>The largest.</summary>
    public double Max => series.Max;
}
