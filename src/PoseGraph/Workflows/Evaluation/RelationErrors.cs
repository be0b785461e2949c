using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>How far the motions of a path are from true relations, as Cartographer's tool measures it.</summary>
/// <param name="Measured">The relations that the path covers, on its own clock.</param>
/// <param name="Errors">One for each of them.</param>
/// <param name="Coverage">Their share of all relations.</param>
internal sealed record RelationErrors(Relation[] Measured, PoseErrors Errors, double Coverage)
{
    /// <summary>Poses are interpolated. The pairing gives the clocks' offset, and the slack at the ends.</summary>
    public static RelationErrors Of(TrajectoryFile estimate, Relation[] relations, Pairing pairing)
    {
        if (estimate.Path is not { Times: not null, HasOrientations: true })
        {
            throw estimate.Path.Times is null
                ? new InputException(estimate.Name, 0, "relations need times", new Remedy("give them", "Timestamps"))
                : new InputException(estimate.Name, 0, "relations need orientations", "give whole poses");
        }

        var path = new TimedPath(estimate.Path);
        double offset = pairing.TimeOffset, slack = pairing.MaxTimeDifference;
        Relation[] measured =
        [
            .. relations.Select(relation => relation with { From = relation.From - offset, To = relation.To - offset })
                .Where(relation => path.Covers(relation.From, slack) && path.Covers(relation.To, slack)),
        ];
        if (measured.Length == 0)
        {
            throw new InputException(
                estimate.Name,
                0,
                $"the times do not overlap: this runs from {path.Start} to {path.End} s, and the relations from "
                + $"{relations.Min(relation => relation.From)} to {relations.Max(relation => relation.To)} s",
                new Remedy("check that both are of one run, or shift one clock", "TimeOffset"));
        }

        PoseErrors errors = PoseErrors.Of(measured.Length, index =>
            path.At(measured[index].From).Between(path.At(measured[index].To)) * measured[index].Motion.Inverse());
        return new RelationErrors(measured, errors, (double)measured.Length / relations.Length);
    }
}
