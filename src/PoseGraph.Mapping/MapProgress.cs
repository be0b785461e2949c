namespace PoseGraph.Mapping;

/// <summary>A stage of the mapping, and how far it has come. The total is 0 for a stage that does not count.</summary>
internal readonly record struct MapProgress(string Stage, int Done, int Total);
