namespace PoseGraph.Solving;

/// <summary>The settings of a robust solve.</summary>
/// <param name="Method">How.</param>
/// <param name="Width">
/// As g2o takes it: the δ of Huber and Cauchy, which is the root of a cost, and a cost for the others. Null derives it
/// from the noise of the true loops. <see cref="RobustMethod.Auto"/> has none.
/// </param>
internal sealed record RobustSettings(RobustMethod Method = RobustMethod.Auto, double? Width = null);

/// <summary>What a robust solve made of the loop closures.</summary>
/// <param name="Method">That was used.</param>
/// <param name="Weights">What each pose-to-pose edge's Ω was multiplied by; 0 for a rejected loop.</param>
/// <param name="RejectedLoops">Indices into those edges, rising.</param>
/// <param name="NoiseScale">The variance of the kept loops over the one that their Ω stands for, before γ.</param>
/// <param name="Width">That was used, as in <see cref="RobustSettings"/>.</param>
internal sealed record RobustOutcome(
    RobustMethod Method, double[] Weights, int[] RejectedLoops, double NoiseScale, double? Width);
