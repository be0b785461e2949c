using MathNet.Numerics.Statistics;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>Sizes of errors, in order, with their statistics. Each statistic of an empty series is NaN.</summary>
internal sealed record ErrorSeries(double[] Values)
{
    public double Rmse => ArrayStatistics.RootMeanSquare(Values);

    public double Mean => ArrayStatistics.Mean(Values);

    public double Median => Values.Length == 0 ? double.NaN : ArrayStatistics.MedianInplace((double[])[.. Values]);

    /// <summary>The standard deviation, with the count as its divisor, as in evo.</summary>
    public double Deviation => ArrayStatistics.PopulationStandardDeviation(Values);

    public double Max => ArrayStatistics.Maximum(Values);
}
