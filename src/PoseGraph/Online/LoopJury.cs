using System.Numerics;
using PoseGraph.Model;
using PoseGraph.Robust;

namespace PoseGraph.Online;

/// <summary>
/// Decides which loop closures count. One that the map predicts sharply enough is admitted at once, and any other is
/// held back. Held loops that agree with each other get a trial, in which they may oust fewer loops than they are.
/// </summary>
internal sealed class LoopJury(LinearModel model, Frames frames, Relinearizer relinearizer)
{
    /// <summary>With these log odds a loop needs no witness.</summary>
    private const double Sure = 5;

    private readonly List<OnlineEdge> arrivals = [];
    private readonly HashSet<OnlineEdge> heldBack = [];

    /// <summary>These loops end near enough to the newest one to vouch for it.</summary>
    private readonly List<OnlineEdge> recent = [];

    /// <summary>These held loops fit a map that was too vague to be sure of them.</summary>
    private readonly List<OnlineEdge> doubtful = [];
    private LoopEvidence? evidence;
    private int admitted;
    private int admittedAtAppeal;

    public IReadOnlyCollection<OnlineEdge> HeldBack => heldBack;

    private LoopEvidence Evidence => evidence!;

    /// <summary>
    /// Takes an edge for <see cref="Deliberate"/> if it is a loop, unless it is all that places a pose.
    /// </summary>
    public bool Takes(OnlineEdge edge)
    {
        if (!edge.IsLoop || edge.Ends[0].Edges.Count == 0 || edge.Ends[1].Edges.Count == 0)
        {
            return false;
        }
        evidence ??= new LoopEvidence(
            model, edge.Ends[0].Kind == VariableKind.PlanarPose ? PoseSpace.Planar : PoseSpace.Spatial);
        arrivals.Add(edge);
        return true;
    }

    public void Forget(OnlineEdge edge)
    {
        heldBack.Remove(edge);
        recent.Remove(edge);
        doubtful.Remove(edge);
    }

    /// <summary>Judges the new loops in the order in which they were driven.</summary>
    public void Deliberate()
    {
        if (arrivals.Count == 0)
        {
            return;
        }
        int before = admitted;
        foreach (OnlineEdge loop in arrivals.OrderBy(loop => LoopEvidence.Later(loop).Ordinal))
        {
            Judge(loop);
        }
        arrivals.Clear();
        if (admitted > 2 * admittedAtAppeal)
        {
            admittedAtAppeal = admitted;
            Reconsider([.. heldBack.OrderBy(loop => loop.Serial)]);
        }
        else if (admitted > before)
        {
            Reconsider([.. doubtful.Where(loop => recent.Contains(loop) || int.IsPow2(admitted - admittedAtAppeal))]);
        }
    }

    private void Judge(OnlineEdge loop)
    {
        int oldest = LoopEvidence.Later(loop).Ordinal - LoopEvidence.MostHops;
        recent.RemoveAll(other => LoopEvidence.Later(other).Ordinal < oldest);
        if (recent.MinBy(other => LoopEvidence.HopsBetween(loop, other)) is { } nearest)
        {
            Evidence.NotePair(loop, nearest);
        }
        heldBack.Add(loop);
        if (!TryAdmit(loop))
        {
            List<OnlineEdge> group = [loop, .. recent.Where(other => other.Index < 0 && Evidence.Agree(loop, other))];
            if (group.Count == 3 || (group.Count > 1 && BitOperations.IsPow2(group.Count)))
            {
                HoldTrial(group);
            }
        }
        recent.Add(loop);
    }

    private void Reconsider(OnlineEdge[] loops)
    {
        foreach (OnlineEdge loop in loops)
        {
            TryAdmit(loop);
        }
    }

    private bool TryAdmit(OnlineEdge loop)
    {
        doubtful.Remove(loop);
        Misfit misfit = Evidence.MisfitOf(loop);
        if (!Evidence.Noise.Admits(misfit))
        {
            return false;
        }
        if (Evidence.OddsOf(loop, misfit) < Sure
            && !recent.Exists(other => other.Index >= 0 && Evidence.Agree(loop, other)))
        {
            doubtful.Add(loop);
            return false;
        }
        Evidence.NoteTrue(misfit);
        Insert(loop);
        relinearizer.Update(reviewsAll: false);
        Acquit(loop);
        return true;
    }

    /// <summary>
    /// Forces a group into the map, and takes out the loops that then fit worst until the cost is as it should be. If
    /// that takes as many as came in, the map is put back.
    /// </summary>
    private void HoldTrial(List<OnlineEdge> group)
    {
        double[][] before = [.. model.Vertices.Select(vertex => model.EstimateOf(vertex).ToArray())];
        double limit = model.Edges.Sum(model.CostOf) + Evidence.Noise.Gate + (group.Count - 1) * Evidence.Noise.Knee;
        group.ForEach(Insert);
        List<OnlineEdge> ousted = [];
        while (SettledCost() > limit)
        {
            OnlineEdge? worst = model.Edges.Where(edge => edge.IsLoop && !group.Contains(edge)).MaxBy(model.CostOf);
            if (worst is null || ousted.Count + 1 == group.Count)
            {
                group.ForEach(Withdraw);
                model.Vertices.ForEach(vertex => model.MoveTo(vertex, before[vertex.Unknown]));
                ousted.ForEach(Insert);
                relinearizer.Update(reviewsAll: true);
                return;
            }
            Withdraw(worst);
            ousted.Add(worst);
        }
        group.ForEach(Acquit);
        heldBack.UnionWith(ousted);
        Reconsider([.. ousted]);
    }

    private double SettledCost()
    {
        relinearizer.Update(reviewsAll: true);
        return model.Tree.Cost;
    }

    private void Insert(OnlineEdge loop)
    {
        model.Add(loop);
        frames.Join(loop);
        relinearizer.Note(loop, hasNews: true);
    }

    private void Withdraw(OnlineEdge loop)
    {
        model.Remove(loop);
        if (loop.IsStructural)
        {
            loop.IsStructural = false;
            frames.Regroup();
        }
    }

    private void Acquit(OnlineEdge loop)
    {
        heldBack.Remove(loop);
        doubtful.Remove(loop);
        admitted++;
    }
}
