namespace PoseGraph;

/// <summary>How a robust solve distrusts edges.</summary>
public enum RobustMethod
{
    /// <summary>It keeps the edges that agree with each other, and then solves plainly.</summary>
    Auto,

    /// <summary>It graduates the cost from a convex one to truncated least squares.</summary>
    Gnc,

    /// <summary>Loop closures get Huber's loss.</summary>
    Huber,

    /// <summary>Loop closures get the Cauchy loss.</summary>
    Cauchy,

    /// <summary>Loop closures get dynamic covariance scaling.</summary>
    Dcs,
}
