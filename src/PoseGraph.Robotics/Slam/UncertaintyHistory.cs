using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>Records each landmark's uncertainty against time, leaving out changes too small to see.</summary>
internal sealed class UncertaintyHistory
{
    private const double LeastChange = 0.005;

    private readonly List<List<(double Time, double Sigma)>> landmarks = [];

    /// <summary>A landmark is first recorded after all those with lower indices.</summary>
    public void Record(int landmark, double time, Symmetric2 covariance)
    {
        if (landmark == landmarks.Count)
        {
            landmarks.Add([]);
        }

        double sigma = Math.Sqrt(Math.Max(covariance.Trace, 0));
        if (landmarks[landmark] is not [.., var last] || Math.Abs(sigma - last.Sigma) > LeastChange * last.Sigma)
        {
            landmarks[landmark].Add((time, sigma));
        }
    }

    /// <summary>Each value holds until the next.</summary>
    public (double Time, double Sigma)[] Of(int landmark) => [.. landmarks[landmark]];
}
