using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;
using PoseGraph.Mapping.Tracking;

namespace PoseGraph.Mapping.Loops;

/// <summary>
/// A track cut into places: every few keyframes is the anchor of one. Tracking drifts too little within a place to
/// matter, so loops are sought between places, whose graph is small enough to solve after each.
/// </summary>
internal sealed class Places
{
    /// <summary>The keyframes from one anchor to the next.</summary>
    public const int Spacing = 10;

    private readonly Keyframe[] keyframes;
    private readonly int[] anchors;
    private readonly UncertainPose[] steps;

    public Places(Track track)
    {
        keyframes = track.Keyframes;
        Cell = track.Cell;
        int last = keyframes.Length - 1;
        int count = (last + Spacing - 1) / Spacing + 1;
        anchors = [.. Enumerable.Range(0, count).Select(place => Math.Min(place * Spacing, last))];
        steps = new UncertainPose[anchors.Length];
        for (int place = 1; place < anchors.Length; place++)
        {
            for (int keyframe = anchors[place - 1] + 1; keyframe <= anchors[place]; keyframe++)
            {
                steps[place] *= keyframes[keyframe].Step;
            }
        }
    }

    public double Cell { get; }

    public int Count => anchors.Length;

    /// <summary>The index of a place's keyframe.</summary>
    public int AnchorOf(int place) => anchors[place];

    public Pose2 TrackedPoseOf(int place) => keyframes[anchors[place]].Pose;

    /// <summary>A place as seen from the one before.</summary>
    public UncertainPose StepTo(int place) => steps[place];

    /// <summary>A place as seen from an earlier one, by tracking alone.</summary>
    public UncertainPose Between(int from, int to)
    {
        UncertainPose total = default;
        for (int place = from + 1; place <= to; place++)
        {
            total *= steps[place];
        }

        return total;
    }

    /// <summary>The clouds of the keyframes within a span of a place's anchor, with their poses from it.</summary>
    public (PointCloud Cloud, Pose2 Pose)[] ViewsOf(int place, int span)
    {
        int anchor = anchors[place];
        int first = anchor;
        while (first > Math.Max(0, anchor - span) && !keyframes[first].IsCutOff(Cell))
        {
            first--;
        }

        int end = anchor + 1;
        while (end < Math.Min(keyframes.Length, anchor + span + 1) && !keyframes[end].IsCutOff(Cell))
        {
            end++;
        }

        return Array.ConvertAll(
            keyframes[first..end], keyframe => (keyframe.Cloud, keyframes[anchor].Pose.Between(keyframe.Pose)));
    }
}
