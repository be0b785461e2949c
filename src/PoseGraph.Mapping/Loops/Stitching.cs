using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;
using PoseGraph.Mapping.Tracking;

namespace PoseGraph.Mapping.Loops;

/// <summary>
/// Once the loops between places have put every keyframe near its true pose, matches each keyframe with the other
/// visits to its surroundings. These many small loops are what makes a wall single.
/// </summary>
internal sealed class Stitching(Track track, Pose2[] poses)
{
    /// <summary>The earlier keyframes that share one map. The map takes in some more on either side.</summary>
    private const int Span = 12, Margin = 8;

    /// <summary>Keyframes fewer than this apart are of one visit.</summary>
    private const int Gap = 2 * Span;

    /// <summary>Only the first keyframes in a square are candidates, so that each further lap costs the same.</summary>
    private const int MostInSquare = 100;

    private const int MostVisits = 2;
    private const double NearCells = 25;
    private const double LeastFit = 0.4;

    private readonly Keyframe[] keyframes = track.Keyframes;
    private readonly double cell = track.Cell;

    /// <summary>The loops between keyframes.</summary>
    public Loop[] Run(Workshop workshop)
    {
        // The pairs whose earlier keyframes lie together share one map.
        IGrouping<int, (int From, int To)>[] groups = [.. Pairs().GroupBy(pair => pair.From / Span)];
        return [.. workshop.Select(groups, Match).SelectMany(loops => loops).OrderBy(loop => loop.To)];
    }

    /// <summary>Pairs each keyframe with the nearest keyframe of a few earlier visits.</summary>
    private IEnumerable<(int From, int To)> Pairs()
    {
        double radius = NearCells * cell;
        Dictionary<(int, int), List<int>> squares = [];
        for (int to = Gap; to < poses.Length; to++)
        {
            (int, int) entered = SquareOf(to - Gap);
            squares.TryAdd(entered, []);
            squares[entered].Add(to - Gap);
            (int column, int row) = SquareOf(to);
            int[] near =
            [
                .. Enumerable.Range(0, 9)
                    .Select(around => (column + around % 3 - 1, row + around / 3 - 1))
                    .SelectMany(square => squares.GetValueOrDefault(square)?.Take(MostInSquare) ?? [])
                    .Where(from => (poses[from].Position - poses[to].Position).Length < radius)
                    .Order(),
            ];
            foreach (int from in NearestOfEachVisit(near, to).OrderBy(from => Distance(from, to)).Take(MostVisits))
            {
                yield return (from, to);
            }
        }

        (int, int) SquareOf(int pose) =>
            ((int)Math.Floor(poses[pose].X / radius), (int)Math.Floor(poses[pose].Y / radius));
    }

    private IEnumerable<int> NearestOfEachVisit(int[] near, int to)
    {
        for (int start = 0, end = 1; start < near.Length; start = end++)
        {
            while (end < near.Length && near[end] - near[end - 1] < Span && near[end] - near[start] < 4 * Span)
            {
                end++;
            }

            yield return near[start..end].MinBy(from => Distance(from, to));
        }
    }

    /// <summary>Two scans share more the nearer they are, and the more alike their headings.</summary>
    private double Distance(int from, int to) =>
        (poses[from].Position - poses[to].Position).Length
        + 3 * cell * Math.Abs(Angle.Wrap(poses[from].Theta - poses[to].Theta));

    private List<Loop> Match(Workbench bench, IGrouping<int, (int From, int To)> pairs)
    {
        int first = Math.Max(0, pairs.Key * Span - Margin);
        int end = Math.Min(poses.Length, (pairs.Key + 1) * Span + Margin);
        SurfaceMap map =
            bench.MapOf(Enumerable.Range(first, end - first).Select(at => (keyframes[at].Cloud, poses[at])));
        Matrix3 loose = Covariances.Diagonal(100 * cell * cell, 100 * cell * cell, 0.1);
        Matrix3 near = Covariances.Diagonal(cell * cell, cell * cell, 0.01);
        List<Loop> loops = [];
        foreach ((int from, int to) in pairs)
        {
            Match match = bench.Matcher.Align(map, keyframes[to].Cloud, poses[to], new UncertainPose(poses[to], near));
            if (match.Fit >= LeastFit && match.IsClose)
            {
                Matrix3 covariance = (match.Information + loose.Inverse()).Inverse();
                loops.Add(new Loop(from, to, new UncertainPose(poses[from].Between(match.Pose), covariance)));
            }
        }

        return loops;
    }
}
