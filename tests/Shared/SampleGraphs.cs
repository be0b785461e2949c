namespace PoseGraph.Testing;

/// <summary>Small graphs that between them hold every kind of record.</summary>
internal static class SampleGraphs
{
    public const string Unit2 = "1 0 0 1 0 1";
    public const string Unit3 = "1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1";
    public const string Scan =
        "ROBOTLASER1 0 -1.5 3 1.5 50 0.1 0 3 1.5 2.5 50 0 0.1 0 0 0 0 0 0 0 0 0 0 12.5 host 12.5";

    public const string Course = """
        EDGE_ODO 0 1 2.05 0.02 1.55
        EDGE_ODO 1 2 1.98 -0.03 1.6
        EDGE_ODO 2 3 2.01 0.04 1.52
        EDGE_LOOP 3 0 1.9 0.1 1.57

        """;

    public const string Planar = $"""
        PARAMS_SE2OFFSET 4 0.1 0 0.2
        VERTEX_SE2 10 0 0 0
        {Scan}
        VERTEX_SE2 20 2.1 0.1 1.5
        VERTEX_SE2 30 2.2 2 3.1
        VERTEX_SE2 40 0.1 2.1 -1.6
        VERTEX_XY 50 1 1
        FIX 20
        EDGE_SE2 10 20 2.05 0.02 1.55 40 1 2 50 3 90
        EDGE_SE2 20 30 1.98 -0.03 1.6 40 1 2 50 3 90
        EDGE_SE2 40 30 0.04 2.01 -1.52 25 0 0 25 0 1e2
        VERTEX_SWITCH 60 1
        EDGE_SWITCH_PRIOR 60 1 2
        EDGE_SE2_SWITCHABLE 40 10 60 1.9 0.1 1.57 10 0 0 10 0 30
        EDGE_SE2_XY 10 50 1.1 0.9 4 0.5 3
        EDGE_SE2_XY 30 50 1.05 1.1 4 0 4
        EDGE_PRIOR_SE2 10 0.1 0 0.05 2 0 0 2 0 5
        EDGE_PRIOR_SE2_XY 30 2 2.1 1 0 1

        """;

    public const string Spatial = $"""
        PARAMS_SE3OFFSET 3 0.1 0 0.2 0 0 0.6 0.8
        VERTEX_SE3:QUAT 0 0 0 0 0 0 0 1
        VERTEX_SE3:QUAT 1 1 0.1 0 0 0 0.6 0.8
        VERTEX_SE3:QUAT 2 1.2 1 0.3 0.1 0.1 0.7 0.7
        EDGE_SE3:QUAT 0 1 1 0 0.1 0 0 0.6 0.8 9 1 0 0 0 0.5 8 0 0 0 0 7 0 0 0 60 2 0 50 0 40
        EDGE_SE3:QUAT 1 2 1 0.1 0.2 0.1 0 0.1 0.99 {Unit3}
        EDGE_SE3:QUAT 2 0 -1 1.2 -0.2 -0.1 -0.1 -0.7 0.7 {Unit3}
        VERTEX_SWITCH 7 1
        EDGE_SWITCH_PRIOR 7 1 1
        EDGE_SE3_SWITCHABLE 0 2 7 1.3 1 0.3 0.1 0.1 0.7 0.7 {Unit3}
        EDGE_SE3_PRIOR 0 3 0.1 0 0.25 0 0 0.6 0.8 {Unit3}
        EDGE_SE3_XYZ_PRIOR 1 3 1 0 0.1 {Unit2}
        EDGE_SE3_PRIORXYZ 2 1.2 1.1 0.3 {Unit2}

        """;

    public const string Toro = """
        VERTEX2 0 0 0 0
        VERTEX2 1 1 0 0.5
        VERTEX 2 2 0.5 1
        EDGE2 0 1 1 0.1 0.5 20 1 30 40 2 3
        EDGE 1 2 1.1 0 0.5 20 1 30 40 2 3
        EDGE2 0 2 2 0.6 0.9 10 0 10 50 0 0
        EQUIV 0 2

        """;

    public const string Covariances = """
        ODOMETRY 0 1 1 0 0.1 0.04 0.01 0 0.09 0 0.01
        LANDMARK 0 2 2 1 0.25 0 0.5
        ODOMETRY 1 3 1 0.1 0.1 0.04 0 0 0.04 0 0.01
        LANDMARK 3 2 0.2 0.8 0.25 0.05 0.5

        """;

    public const string Bearings = $"""
        EDGE_SE2 0 1 1 0 0.1 {Unit2}
        EDGE_SE2 1 2 1 0 0.1 {Unit2}
        BR 0 1 0.46 2.2 0.1 0.5
        BR 2 1 1.3 0.9 0.1 0.25

        """;

    public static string[] All => [Course, Planar, Spatial, Toro, Covariances, Bearings];

    public static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A line of a course file, with the mistake of <c>MIT.txt</c> if it is a loop closure.</summary>
    public static string WithLoopNegated(string line) => line.Split(' ') is ["EDGE_LOOP", var from, var to, .. var pose]
        ? $"EDGE_LOOP {to} {from} {string.Join(' ', pose.Select(part => part[0] == '-' ? part[1..] : $"-{part}"))}"
        : line;
}
