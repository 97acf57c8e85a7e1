namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds of the search for a law. Costs are in the natural logarithm of the error, so 0.1 is a tenth more.</summary>
internal static class LawThresholds
{
    /// <summary>The robustness that is aimed at, the most to which it is eased, and the most that a proof's margins can bear.</summary>
    public const double UsualRobustness = 0.8, EasedRobustness = 0.93, ProvableRobustness = 0.97;

    /// <summary>Shares of the limit on robustness, above which doubt about the slopes sets the speed, and below which it cannot.</summary>
    public const double CautiousShare = 0.93, CarefreeShare = 0.7;

    /// <summary>A limit that no law keeps is raised to this multiple of the least figure, where the law is not yet sluggish.</summary>
    public const double Easing = 1.08;

    /// <summary>The cost of easing each limit by a factor of e. That on the sensitivity was asked for, and costs most.</summary>
    public const double SensitivityPrice = 8, NoisePrice = 2;

    /// <summary>The share of a lead that counts as error. Across a nonlinear plant's range, a large step defies its slopes.</summary>
    public const double ScheduledLeadDoubt = 0.8, ConstantLeadDoubt = 0.03;

    /// <summary>A large step, of an output's span in the log, and a load, of an input's range: what a loop commonly meets.</summary>
    public const double LargeStep = 0.4, Load = 0.05;

    /// <summary>A step may take an input's rest across so many half ranges, which leaves it room to push.</summary>
    public const double WidestTravel = 1.3;

    /// <summary>The weight of a large step beside a small one, which differs only in meeting no limit.</summary>
    public const double LargeShare = 0.75;

    /// <summary>Overshoot beyond what operators accept raises the error by this multiple of itself.</summary>
    public const double FreeOvershoot = 0.05, OvershootPrice = 1.5;

    /// <summary>Laws are tuned to this share of the settling time that was asked for, as smoothing moves it.</summary>
    public const double SettlingShare = 0.85;

    /// <summary>A smooth law may pass its limits by this factor, which they were drawn in to allow for.</summary>
    public const double ToleratedExcess = 1.008;

    /// <summary>The relative errors of the polynomials. K is in the loop, F only shapes a step, and F⁻¹ acts only at a limit.</summary>
    public const double GainFit = 0.005, FeedforwardFit = 0.01, ConditioningFit = 0.02;

    /// <summary>The share of the log that a box may give up to keep the limits, must keep, and must keep to beat a cautious law.</summary>
    public const double SparedShare = 0.12, GoodCoverage = 0.85, CautiousCoverage = 0.6;

    /// <summary>A knot at which doubt about the slopes makes the error so many times the usual one has no good law.</summary>
    public const double Sluggish = 4;

    /// <summary>Below this robustness a failed proof is the schedule's fault, and a slower law does not help.</summary>
    public const double SlowingHelps = 0.6;

    /// <summary>The most states for which a proof with twice the cells is still quick to check.</summary>
    public const int RefinedStates = 40;

    /// <summary>The most boxes for one choice of variables, and the effort after which a law in hand is kept: a user is waiting.</summary>
    public const int MostBoxes = 6, EffortToImprove = 7;

    /// <summary>A tenth of the log left out costs a third more error. Each variable, and doubt about the slopes, cost a little.</summary>
    public const double CoveragePrice = 3, VariablePrice = 0.05, RobustnessPrice = 0.5;

    /// <summary>A certified rate that noise alone breaks has a cost, and more for each factor of e by which it falls short.</summary>
    public const double SlowRateCost = 0.2, SlowRatePrice = 0.3;

    /// <summary>An input moves faster than an output, so it must explain this much more of the slopes to be scheduled on.</summary>
    public const double InputHandicap = 0.1;

    /// <summary>The share of the lag by which a lead is first changed, and that below which no operator sees a difference.</summary>
    public const double FirstLeadStep = 0.5, FinestLeadStep = 0.02;

    /// <summary>The error of a loop that has not come to rest counts so many times, so that any that has is preferred.</summary>
    public const double UnsettledFactor = 100;

    /// <summary>A scan of q takes a cost this far above the best as a rise. A move of q must gain that much for each rung.</summary>
    public const double ClearRise = 0.05, LeastGainForEachRung = 0.002;

    /// <summary>The decimal logarithm of r is found to this, which is 7 %, and gains that differ by that share are one law.</summary>
    public const double FinestEffort = 0.03, SameGains = 0.02;

    /// <summary>A smooth law that breaks a limit is slowed to this share of it, by at most so many trial steps at once.</summary>
    public const double RemediedExcess = 0.995, MostRemedies = 4;

    /// <summary>An envelope weighs the knots that it falls short of by this factor more in each round, which settles in a dozen.</summary>
    public const double EnvelopeGrowth = 1.4;

    /// <summary>A coefficient below this share of its schedule's size is what rounding left of a zero.</summary>
    public const double ZeroCoefficient = 1e-14;

    /// <summary>The shares of the limits on noise and sensitivity that are aimed at, as the smooth law is judged more finely.</summary>
    public const double NoiseShare = 0.99, SensitivityShare = 0.98;

    /// <summary>The complementary sensitivity may peak this far below the sensitivity, or at what an integrating plant needs.</summary>
    public const double ComplementaryBelow = 0.1, LeastComplementary = 1.3;

    /// <summary>A quiet sensor may be noisier on another day: so many times, up to that share of the output's span in the log.</summary>
    public const double QuietMargin = 3, LeastNoise = 0.0007;

    /// <summary>A log with no noise comes from a simulation, and the real sensor is taken to be an ordinary one.</summary>
    public const double OrdinaryNoise = 0.0025;

    /// <summary>Tiny residuals are the sensor's, not the model's, if the readings' own white noise is within this factor of them.</summary>
    public const double HissAgreement = 2;

    /// <summary>Noise below this share of the readings may be the rounding of single precision, or a simulator's tolerance.</summary>
    public const double SingleRounding = 1e-6;

    /// <summary>So many readings all end in a zero by chance too seldom to matter.</summary>
    public const int DigitSamples = 20;

    /// <summary>The usual limit on noise, as a share of the travel in so many samples, seldom takes an input to its rate.</summary>
    public const int NoiseTravel = 15;

    /// <summary>Integral action makes a coarse sensor flicker between two levels, by up to half a step.</summary>
    public const double Flicker = 0.5;

    /// <summary>In the window's units: the log says nothing of a wider half range, and a narrower half span is no scale.</summary>
    public const double WidestRange = 10, NarrowestSpan = 0.01;

    /// <summary>The measured seconds at a knot: for any law, for each state cubed, and for each signal squared.</summary>
    public const double KnotSeconds = 0.04, StateSeconds = 4e-6, SignalSeconds = 0.004;

    /// <summary>A rival must lower the squared held-out error by this share before its slopes take the place of the model's.</summary>
    public const double RivalGain = 0.01;

    /// <summary>A smoother model whose error is within this factor predicts as well, for all that a log of usual length can tell.</summary>
    public const double NearlyAsGood = 1.05;

    /// <summary>The decimal logarithm of the least r, at which moves are free, and the step by which it is scanned upwards.</summary>
    public const double LeastEffort = -5, EffortRung = 0.5;

    /// <summary>The noise of a signal that has none that is known. It keeps a ratio of rates finite.</summary>
    public const double NoNoise = 1e-9;

    /// <summary>The share of the log's windows that each box leaves out at either end of a variable, in turn.</summary>
    public static IReadOnlyList<double> Trims { get; } = [0.02, 0.07, 0.2];

    /// <summary>What is added to the decimal logarithm of the effort, in turn. The second slows a law about twofold.</summary>
    public static IReadOnlyList<double> Slowings { get; } = [0, 0.7];

    /// <summary>The trial steps by which a law that breaks a limit is slowed: in the logarithms of q and of r.</summary>
    public static IReadOnlyList<(double Damping, double Effort)> Remedies { get; } = [(0, 0.1), (0.05, 0.05)];
}
