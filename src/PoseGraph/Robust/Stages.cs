namespace PoseGraph.Robust;

/// <summary>The parts of a selection. A benchmark leaves out each in turn, to show what it buys.</summary>
[Flags]
internal enum Stages
{
    None = 0,

    /// <summary>A guessed Ω has its ratio of rotation to translation corrected.</summary>
    Balance = 1 << 0,

    /// <summary>Loops between nearby poses vouch for each other.</summary>
    Groups = 1 << 1,

    /// <summary>The noise scale is estimated anew from each map.</summary>
    LearnedNoise = 1 << 2,

    /// <summary>True loops may have heavier tails than a Gaussian.</summary>
    HeavyTails = 1 << 3,

    /// <summary>The loops that a tight prediction confirms go in before the others.</summary>
    SureFirst = 1 << 4,

    /// <summary>The others go in a few at a time.</summary>
    SmallBatches = 1 << 5,

    /// <summary>A loop that agrees with no other is judged by the record of such loops.</summary>
    LoneLoops = 1 << 6,

    /// <summary>A map is grown again without each doubtful group.</summary>
    Challenge = 1 << 7,

    /// <summary>Odometry and priors are tested too.</summary>
    Snooping = 1 << 8,

    /// <summary>A loop that passes the gate is still dropped if it is likelier false than true.</summary>
    Odds = 1 << 9,

    /// <summary>A misfit that many edges share in has lighter tails.</summary>
    Dilution = 1 << 10,

    /// <summary>Edges other than loops that check each other set a floor for the noise.</summary>
    NoiseFloor = 1 << 11,

    /// <summary>A few rejected loops are tried all together in a map that is solved afresh.</summary>
    SecondLook = 1 << 12,

    All = (1 << 13) - 1,
}
