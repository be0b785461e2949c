namespace PoseGraph.Solving.Strategies;

/// <summary>
/// The default strategy. It keeps a factor for as long as steps with it are the cheaper way down, and adds second
/// derivatives to the next one as far as they leave it positive definite.
/// </summary>
/// <param name="objective">This is what it minimises.</param>
/// <param name="work">It tells what a step and a new factor cost.</param>
internal sealed class Newton(Objective objective, WorkModel work) : StepStrategy(objective)
{
    /// <summary>Gauss-Newton may climb for this many steps before it must be below where it began.</summary>
    private const int StepsUphill = 4;

    /// <summary>At most this many factors of a run leave the second derivatives out by choice.</summary>
    private const int PlainFactors = 3;

    private readonly SecantMemory memory = new(objective);
    private bool isFresh;
    private bool mayClimb;
    private int refreshes;
    private bool isPlain;
    private bool wasClose;
    private double curvature;
    private double lastPredicted;

    /// <summary>Whether the objective holds a factor that was made near its current point. A run clears it.</summary>
    public bool HasFactor { get; set; }

    /// <summary>
    /// A loss can change a weight by orders of magnitude, so then only a fresh factor can tell the end.
    /// </summary>
    public bool HasLosses { get; set; }

    public override void Begin()
    {
        memory.Clear();
        isFresh = false;
        mayClimb = true;
        wasClose = false;
        refreshes = 0;
        curvature = 1;
        lastPredicted = double.PositiveInfinity;
    }

    public override Proposal Propose()
    {
        if (!HasFactor && !Refresh())
        {
            return Proposal.Failed;
        }
        memory.SetStep();
        return isFresh || (!HasLosses && Objective.PredictedDecrease > 0) ? Proposal.Conclusive : Proposal.Tentative;
    }

    public override bool Advance(double predictedDecrease)
    {
        HasFactor = (isFresh || IsWorthKeeping(predictedDecrease)) && TakeStep(predictedDecrease);
        return HasFactor || !isFresh;
    }

    public override void End(StopReason reason) => HasFactor = false;

    /// <summary>Whether, at the present rate, the old factor finishes sooner than a new one would.</summary>
    private bool IsWorthKeeping(double predicted)
    {
        double rate = predicted / lastPredicted;
        double left = Objective.Tolerance * Objective.Cost / predicted;
        return rate < 0.7 && left < 1 && predicted > 0 && !Objective.IsOutOfIterations
            && Math.Log(left) / Math.Log(rate) < work.Factorization / work.Step + 3;
    }

    /// <summary>
    /// Second derivatives mislead far from a minimum, so they come in once a Gauss-Newton factor made close to one has
    /// proved slow, or after a few such factors. Their share falls until the matrix factorizes, and creeps back up.
    /// </summary>
    private bool Refresh()
    {
        memory.Clear();
        isFresh = true;
        isPlain = refreshes < PlainFactors && !wasClose;
        refreshes++;
        wasClose |= lastPredicted < 0.01 * Objective.Cost;
        for (int tries = 0; !isPlain && tries < 2; tries++)
        {
            Objective.Linearize(curvature);
            if (Objective.Factorize())
            {
                curvature = tries == 0 ? Math.Min(1, 1.5 * curvature) : curvature;
                return true;
            }
            curvature = Math.Max(0.05, 0.6 * curvature);
        }
        isPlain = true;
        Objective.Linearize();
        return Objective.FactorizeSemidefinite();
    }

    /// <summary>
    /// Takes the step, or with a fresh factor whatever can be made of it. False asks for a new factor.
    /// </summary>
    private bool TakeStep(double predicted)
    {
        lastPredicted = predicted;
        double scale = 1;
        double cost = Objective.Try(scale);
        bool isFarOff = predicted > 1e-3 * Objective.Cost;
        if (cost >= Objective.Cost && isFresh && mayClimb && isPlain && isFarOff && double.IsFinite(cost))
        {
            Climb();
            return false;
        }
        for (int cuts = 0; !(cost < Objective.Cost); cuts++)
        {
            if (!isFresh || cuts == 30)
            {
                return false;
            }

            // This is the minimum of the parabola through the two costs and the slope, within safe bounds.
            scale *= Math.Clamp(scale * predicted / (cost - Objective.Cost + 2 * scale * predicted), 0.2, 0.6);
            cost = Objective.Try(scale);
        }
        Objective.Accept();
        memory.Remember(scale);
        isFresh = false;
        return true;
    }

    /// <summary>
    /// This is a watchdog (Chamberlain et al., 1982). In a narrow curved valley, full steps leave it and fall back in
    /// far sooner than short ones crawl along it. If they do not, the point goes back and this run never climbs again.
    /// </summary>
    private void Climb()
    {
        double start = Objective.Cost;
        Objective.Save();
        Objective.Accept();
        for (int step = 0; step < StepsUphill && Objective.Cost >= start && !Objective.IsOutOfIterations; step++)
        {
            Objective.Linearize();
            if (GaussNewton.SolveUndamped(Objective) == Proposal.Failed || !double.IsFinite(Objective.Try(1)))
            {
                break;
            }
            Objective.Accept();
        }
        isFresh = false;
        mayClimb = Objective.Cost < start;
        if (!mayClimb)
        {
            Objective.Restore();
        }
    }
}
