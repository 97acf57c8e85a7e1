namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds of the optimisation of gains. Costs are in the natural logarithm of the error.</summary>
internal static class OptimiserThresholds
{
    /// <summary>The weight of the error after loads. The rest is that after set points, which is the larger in most programmes.</summary>
    public const double LoadShare = 0.45;

    /// <summary>Part of a large step's weight goes to one so many times larger, or the law would suit one depth of saturation.</summary>
    public const double FullStep = 2.2, FullShare = 0.3;

    /// <summary>Steps are taken to come so many recoveries from a load apart. In between, the error is what the noise causes.</summary>
    public const double Dwell = 2;

    /// <summary>An error below this share of its step is lost in the noise. Rounding it off there makes the cost smooth.</summary>
    public const double Blur = 0.01;

    /// <summary>The share of reweighted least squares in the cost's curvature, which keeps a step from passing over its kinks.</summary>
    public const double Reweighting = 0.2;

    /// <summary>The cost of the square of a limit's excess. It leaves a few thousandths, for which the limits are drawn in.</summary>
    public const double Penalty = 100;

    /// <summary>Overshoot is a wish and no limit, so its excess counts only this much.</summary>
    public const double OvershootScale = 0.3;

    /// <summary>A dead time may be wrong by this share, or by half a sample, which the log cannot resolve.</summary>
    public const double DelayShare = 0.1, LeastDelayError = 0.5;

    /// <summary>The limit on the gain round a wrong dead time. Below 1 the loop is stable, and at this it does not ring for long.</summary>
    public const double DelayGain = 0.8;

    /// <summary>The limit on the robustness of a scheduled law, whose proof needs the rest for the ramps of s.</summary>
    public const double ScheduledRobustness = 0.6;

    /// <summary>The slowest mode must decay at this share of the rate of the starting law's, or the proof would have no margin.</summary>
    public const double LeastDecay = 0.1;

    /// <summary>A starting law that passes a limit by this factor had it eased, since smoothing passes one by less.</summary>
    public const double EasedExcess = 1.03;

    /// <summary>The excess that one step cannot make up, that from which a law is mended, and that from which it is refused.</summary>
    public const double NearlyActive = -0.2, SlightBreach = 0.004, WorstBreach = 0.01;

    /// <summary>A gain's own curvature damps it by this share, so that nearly redundant gains do not grow large and cancel.</summary>
    public const double Ridge = 3e-4;

    /// <summary>The damping of the first step, and the most at which a slight gain still shows that the optimum is near.</summary>
    public const double FirstDamping = 3, TrustedDamping = 10;

    /// <summary>Nobody can tell a gain of this size on a plant.</summary>
    public const double Converged = 0.002;

    /// <summary>The most iterations of a search from afar, and of one that starts next to its optimum.</summary>
    public const int Iterations = 25, FewIterations = 6;

    /// <summary>About the seconds that one search may take. It goes by sizes alone, so that no result depends on a clock.</summary>
    public const double Budget = 0.6;

    /// <summary>The cosines by which the gains along a delay line may change. More gain nothing on the batch of processes.</summary>
    public const int LineShapes = 5;

    /// <summary>A trial may take so many times as long to come to rest as the law before it. A first PID may be far slower.</summary>
    public const int Patience = 4, PidPatience = 40;

    /// <summary>A PID's filter is first tried at this share of the recovery from a load, and never tried beyond 2 to that power.</summary>
    public const double FirstFilter = 1.0 / 40, SlowestFilter = 14;

    /// <summary>Few plants have more pairings than this that integral action can hold.</summary>
    public const int MostPairings = 4;

    /// <summary>The sensitivity at which a loop is taken to cross over.</summary>
    public const double CrossoverSensitivity = 0.7;

    /// <summary>A first PID is sought at crossovers that fall by this factor, from twice the starting law's to that share of it.</summary>
    public const double CrossoverStep = 1.7, LowestCrossover = 0.01;

    /// <summary>A figure at this share of its limit is what holds the law back.</summary>
    public const double Binding = 0.97;

    /// <summary>A PID that passes a limit by more is no fair rival, and no advice.</summary>
    public const double RivalBreach = 0.03;

    /// <summary>For a settling time, a PID's gain is lowered by the first factor at a time, as far as the second.</summary>
    public const double Slowing = 0.8, GentlestShare = 0.005;

    /// <summary>The shares of a PID's gain for which a proof is sought, in turn.</summary>
    public static IReadOnlyList<double> ProofShares { get; } = [1, 0.7, 0.4];
}
