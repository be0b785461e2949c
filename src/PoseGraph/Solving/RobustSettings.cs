namespace PoseGraph.Solving;

/// <summary>The settings of a robust solve.</summary>
/// <param name="Method">It decides how edges are distrusted.</param>
/// <param name="Width">
/// It is in g2o's units: the δ of Huber and Cauchy, which is the root of a cost, and a cost for the others.
/// Null derives it from the noise of the true loops. <see cref="RobustMethod.Auto"/> has none.
/// </param>
internal sealed record RobustSettings(RobustMethod Method = RobustMethod.Auto, double? Width = null);
