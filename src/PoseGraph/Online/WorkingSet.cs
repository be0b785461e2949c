namespace PoseGraph.Online;

/// <summary>
/// The unknowns that the next terms are likely to involve, which are kept above all others in the tree. A robot that
/// has come back to a place goes on to the places that it saw just before or after. So when a term reaches into the
/// depths, the neighbours in time come up as well, and the next steps find all they need in one small clique.
/// </summary>
internal sealed class WorkingSet(Unknowns unknowns)
{
    /// <summary>Each further miss has this share in the typical cost of one.</summary>
    private const double Memory = 0.125;

    /// <summary>An update with more ends than this is a whole map, and says little about the next one.</summary>
    private const int MostWanted = 128;

    private readonly List<int> members = [];
    private readonly List<int> wanted = [];
    private double missOperations;
    private int room;
    private bool isMiss;

    public List<int> Members => members;

    /// <summary>Names an unknown of a new term.</summary>
    public void Want(int unknown)
    {
        if (wanted.Count < MostWanted && !wanted.Contains(unknown))
        {
            wanted.Add(unknown);
        }
    }

    /// <summary>Takes in what was wanted. Returns true if the set is new, and its members must be brought up.</summary>
    public bool Renew()
    {
        isMiss = members.Count > room;
        foreach (int unknown in wanted)
        {
            isMiss |= !unknowns[unknown].IsAtHand && unknowns[unknown].Clique is not null;
        }
        int reach = 0;
        if (isMiss)
        {
            foreach (int member in members)
            {
                unknowns[member].IsAtHand = false;
            }
            members.Clear();
            reach = Reach();
        }
        foreach (int unknown in wanted)
        {
            for (int near = Math.Max(0, unknown - reach); near <= Math.Min(unknowns.Count - 1, unknown + reach); near++)
            {
                if (!unknowns[near].IsAtHand)
                {
                    unknowns[near].IsAtHand = true;
                    members.Add(near);
                }
            }
        }
        room = isMiss ? members.Count + 2 * reach + 2 : room;
        wanted.Clear();
        return isMiss;
    }

    /// <summary>Learns how many operations the update took.</summary>
    public void Charge(double operations) => missOperations += isMiss ? Memory * (operations - missOperations) : 0;

    /// <summary>
    /// A reach of k spreads a miss over k steps, each of which factorizes a block that is k times as wide.
    /// </summary>
    private int Reach()
    {
        double width = 1;
        foreach (int unknown in wanted)
        {
            width += unknowns[unknown].Size;
        }
        return (int)(0.8 * Math.Pow(missOperations / (width * width * width), 0.25));
    }
}
