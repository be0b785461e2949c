using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// The descent of <see cref="Method.Auto"/>. It keeps a factor for as long as steps with it are the cheaper way down,
/// and adds second derivatives to the next one as far as they leave it positive definite.
/// </summary>
internal sealed class Minimizer(Descent descent)
{
    /// <summary>Gauss-Newton may climb for this many steps before it must be below where it began.</summary>
    private const int StepsUphill = 4;
    private const int PlainFactors = 3;

    private readonly SecantMemory memory = new(descent.Step.Length);
    private readonly WorkModel work = WorkModel.Of(descent.Problem);
    private State? checkpoint;
    private bool isFresh;
    private bool mayClimb;
    private int refreshes;
    private bool isPlain;
    private bool wasClose;
    private double curvature;
    private double lastPredicted;

    /// <summary>Descends from the descent's current state.</summary>
    /// <param name="hasFactor">Whether the descent holds a factor made near that state.</param>
    /// <param name="tolerance">In place of the user's.</param>
    /// <param name="steps">A limit for this run.</param>
    public StopReason Run(bool hasFactor = false, double? tolerance = null, int? steps = null)
    {
        descent.Begin(steps);
        memory.Clear();
        (isFresh, mayClimb, wasClose) = (false, true, false);
        (refreshes, curvature, lastPredicted) = (0, 1, double.PositiveInfinity);
        for (bool isUsable = hasFactor; isUsable || Refresh();)
        {
            memory.Aim(descent);
            double predicted = descent.PredictedDecrease;

            // A kernel can change a weight by orders of magnitude, so only a fresh factor can tell that all is done.
            bool isTelling = isFresh || (predicted > 0 && !descent.Problem.HasKernels);
            if (isTelling && descent.Settle(predicted, tolerance) is { } reason)
            {
                return reason;
            }

            isUsable = isFresh || IsWorthKeeping(predicted, tolerance ?? descent.Tolerance);
            if (isUsable && !(isUsable = Advance(predicted)) && isFresh)
            {
                return descent.GiveUp(predicted);
            }
        }

        return StopReason.NumericalFailure;
    }

    /// <summary>Whether, at the present rate, the old factor finishes sooner than a new one would.</summary>
    private bool IsWorthKeeping(double predicted, double tolerance)
    {
        double rate = predicted / lastPredicted, left = tolerance * descent.Cost / predicted;
        return rate < 0.7 && left < 1 && predicted > 0 && !descent.IsOutOfIterations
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
        isPlain = refreshes++ < PlainFactors && !wasClose;
        wasClose |= lastPredicted < 0.01 * descent.Cost;
        for (int tries = 0; !isPlain && tries < 2; tries++)
        {
            descent.Linearize(curvature);
            if (descent.Factorize())
            {
                curvature = tries == 0 ? Math.Min(1, 1.5 * curvature) : curvature;
                return true;
            }

            curvature = Math.Max(0.05, 0.6 * curvature);
        }

        isPlain = true;
        descent.Linearize();
        return descent.FactorizeSemidefinite();
    }

    /// <summary>Takes the step, or with a fresh factor whatever can be made of it. False if the state stays.</summary>
    private bool Advance(double predicted)
    {
        lastPredicted = predicted;
        double scale = 1, cost = descent.Try(scale);
        bool isFarOff = predicted > 1e-3 * descent.Cost;
        if (cost >= descent.Cost && isFresh && mayClimb && isPlain && isFarOff && double.IsFinite(cost))
        {
            return Climb();
        }

        for (int cuts = 0; !(cost < descent.Cost); cuts++)
        {
            if (!isFresh || cuts == 30)
            {
                return false;
            }

            // The minimum of the parabola through the two costs and the slope, within safe bounds.
            scale *= Math.Clamp(scale * predicted / (cost - descent.Cost + 2 * scale * predicted), 0.2, 0.6);
            cost = descent.Try(scale);
        }

        descent.Accept();
        memory.Remember(descent, scale);
        isFresh = false;
        return true;
    }

    /// <summary>
    /// A watchdog (Chamberlain et al., 1982). In a narrow curved valley, full steps leave it and fall back in far
    /// sooner than short ones crawl along it. If they do not, the state goes back and this run never climbs again.
    /// </summary>
    private bool Climb()
    {
        double start = descent.Cost;
        descent.Current.CopyTo(checkpoint ??= descent.Current.Copy());
        descent.Accept();
        for (int step = 0; step < StepsUphill && descent.Cost >= start && !descent.IsOutOfIterations; step++)
        {
            descent.Linearize();
            if (!descent.FactorizeSemidefinite())
            {
                break;
            }

            descent.Solve();
            if (!double.IsFinite(descent.Try(1)))
            {
                break;
            }

            descent.Accept();
        }

        isFresh = false;
        mayClimb = descent.Cost < start;
        if (!mayClimb)
        {
            descent.Return(checkpoint);
        }

        return false;
    }
}
