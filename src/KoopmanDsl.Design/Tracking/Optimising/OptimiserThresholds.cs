namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds of the optimisation of gains. Costs are in the natural logarithm of the error.</summary>
internal static class OptimiserThresholds
{
    /// <summary>The weight of the error after loads. The rest is that after set points, which is the larger in most programmes.</summary>
    public const double LoadShare = 0.45;

    /// <summary>Part of a large step's weight goes to one so many times larger, or the law would suit one depth of saturation.</summary>
    public const double FullStep = 2.2, FullShare = 0.3;

    /// <summary>
    /// Steps are taken to come so many whole recoveries from a load apart, each of which is about two settling times. In between, the
    /// error is what the noise causes.
    /// </summary>
    public const double Dwell = 1;

    /// <summary>An error below this share of its step is lost in the noise. Rounding it off there makes the cost smooth.</summary>
    public const double Blur = 0.01;

    /// <summary>The share of reweighted least squares in the cost's curvature, which keeps a step from passing over its kinks.</summary>
    public const double Reweighting = 0.2;

    /// <summary>The cost of the square of a limit's excess. It leaves a few thousandths, for which the limits are drawn in.</summary>
    public const double Penalty = 100;

    /// <summary>Overshoot is a wish and no limit, so its excess counts only this much.</summary>
    public const double OvershootScale = 0.3;

    /// <summary>
    /// A PID's constant gains cannot shape a step, so to hold it to a full law's overshoot at its hardest point would cost up to half as
    /// much error again. It may overshoot by so much more, which stays short of what a certificate warns of.
    /// </summary>
    public const double PidOvershoot = 0.2;

    /// <summary>A dead time may be wrong by this share, or by half a sample, which the log cannot resolve.</summary>
    public const double DelayShare = 0.1, LeastDelayError = 0.5;

    /// <summary>The limit on the gain round a wrong dead time. Below 1 the loop is stable, and at this it does not ring for long.</summary>
    public const double DelayGain = 0.8;

    /// <summary>A mode that swings from sample to sample must halve in about one. The error alone would let it ring unseen.</summary>
    public const double Ringing = 2.5;

    /// <summary>The limit on the robustness of a scheduled law, whose proof needs the rest for the ramps of s.</summary>
    public const double ScheduledRobustness = 0.72;

    /// <summary>The slowest mode must decay at this share of the rate of the starting law's, or the proof would have no margin.</summary>
    public const double LeastDecay = 0.1;

    /// <summary>The like for a PID. One setting must suit the quickest point of a range, so it is slow at the slowest.</summary>
    public const double PidDecay = 0.005;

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

    /// <summary>About the nanoseconds that one search may take. It goes by sizes alone, so that no result depends on a clock.</summary>
    public const double Budget = 6e8;

    /// <summary>The cosines by which the gains along a delay line may change. More gain nothing on the batch of processes.</summary>
    public const int LineShapes = 5;

    /// <summary>A trial may take so many times as long to come to rest as the law before it. A first PID may be far slower.</summary>
    public const int Patience = 4, PidPatience = 40;

    /// <summary>A PID's filter is first tried at this share of the recovery from a load, and never tried beyond 2 to that power.</summary>
    public const double FirstFilter = 1.0 / 40, SlowestFilter = 14;

    /// <summary>In samples. A quicker filter does nothing.</summary>
    public const double QuickestFilter = 0.25;

    /// <summary>Few plants have more pairings than this that integral action can hold.</summary>
    public const int MostPairings = 4;

    /// <summary>The sensitivity at which a loop is taken to cross over.</summary>
    public const double CrossoverSensitivity = 0.7;

    /// <summary>A first PID is sought at crossovers that fall by this factor, from twice the starting law's to that share of it.</summary>
    public const double CrossoverStep = 1.7, LowestCrossover = 0.01;

    /// <summary>Between frequencies this far apart, a peak rises by less than the limits are drawn in.</summary>
    public const double FineSpacing = 0.04;

    /// <summary>The share of the log at either end whose slopes of a learned curve are too poorly known to tune a PID for.</summary>
    public const double RareSlopes = 0.05;

    /// <summary>The usual shares of the promised gain, above which damping eases and below which it doubles.</summary>
    public const double GoodStep = 0.6, PoorStep = 0.25;

    /// <summary>The damping's factor after a good step and after a failed one. It rises faster, as a failure costs a score.</summary>
    public const double EasedDamping = 0.3, FailedDamping = 6;

    /// <summary>F does not change the sensitivity, so its steps are damped by this share of the cost's own curvature.</summary>
    public const double DampedCurvature = 0.1;

    /// <summary>It keeps the step finite along a gain that has no effect at all.</summary>
    public const double LeastCurvature = 1e-30;

    /// <summary>The root of the rounding error, which is the best share of the gains for a difference quotient.</summary>
    public const double Nudge = 1e-8;

    /// <summary>A fit of polynomials to polynomials is exact but for rounding, which stays below this.</summary>
    public const double ExactFit = 1e-9;

    /// <summary>Enough of a ridge to choose among a disturbance's redundant gains, and too little to change their answer.</summary>
    public const double DisturbanceRidge = 1e-7;

    /// <summary>In samples. A PID with a shorter integral time has no proportional gain, and so no standard form.</summary>
    public const double ShortestIntegral = 0.25;

    /// <summary>A derivative time of fewer samples does nothing, and is left out.</summary>
    public const double ShortestDerivative = 0.02;

    /// <summary>A figure at this share of its limit is what holds the law back.</summary>
    public const double Binding = 0.97;

    /// <summary>A PID that passes a limit by more is no fair rival, and no advice.</summary>
    public const double RivalBreach = 0.03;

    /// <summary>For a settling time, a PID's gain is lowered by the first factor at a time, as far as the second.</summary>
    public const double Slowing = 0.8, GentlestShare = 0.005;

    /// <summary>First integral and derivative times, in radians of the crossover: from a dead time's to a double integrator's.</summary>
    public static IReadOnlyList<(double Lag, double Lead)> PidShapes { get; } = [(0.3, 0), (1.5, 0), (5, 0), (2, 0.5), (5, 1.5)];

    /// <summary>The shares of the optimised change that are tried in turn, where the whole loses a limit or the proof.</summary>
    public static IReadOnlyList<double> ChangeShares { get; } = [1, 0.5];

    /// <summary>The shares of a PID's gain for which a proof is sought, in turn.</summary>
    public static IReadOnlyList<double> ProofShares { get; } = [1, 0.7, 0.4];
}
