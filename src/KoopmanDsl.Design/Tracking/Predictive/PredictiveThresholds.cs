using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds of the predictive layer. Inputs are in half their ranges, and outputs in half their spans in the log.</summary>
internal static class PredictiveThresholds
{
    /// <summary>The loop is predicted for so many settling times, by when nothing new can happen.</summary>
    public const double HorizonSettlings = 1.5;

    /// <summary>In samples. A quick loop is slower at its limits, and a longer horizon only costs time to design.</summary>
    public const int ShortestHorizon = 30, LongestHorizon = 20_000;

    /// <summary>A loop is over a load when its errors stay below this share of their peak, or after that many settling times.</summary>
    public const double RecoveredShare = 0.05, LongestRecovery = 8;

    /// <summary>The horizon ends where an unstable plant has grown by this factor, since a plan must cancel that growth.</summary>
    public const double MostGrowth = 1e5;

    /// <summary>A plan has so many blocks of moves, each longer than the last.</summary>
    public const int Blocks = 10;

    /// <summary>The share of the horizon that they cover, so that what follows from the last is seen too.</summary>
    public const double MovingShare = 0.6;

    /// <summary>An output is tested at each of the first samples that a move reaches, and at so many more in a geometric series.</summary>
    public const int FirstTests = 12, LaterTests = 20;

    /// <summary>Later moves are planned within this share of a rate. The rest is kept to brake with, where the plan proves wrong.</summary>
    public const double LaterRate = 0.8;

    /// <summary>The rows are a multiple of this, so that a vector loop has no remainder.</summary>
    public const int RowMultiple = 4;

    /// <summary>
    /// The shares of a set point's pull by which a limit gives way. An input cannot pass its own, so an output's give first.
    /// </summary>
    public const double InputSoftness = 1e-5, OutputSoftness = 1e-3;

    /// <summary>The least weight of a plan's moves. With less, the inputs' rows dwarf the others, and their limits go soft.</summary>
    public const double LeastEffort = 1e-3;

    /// <summary>The least calm under a settling time. A keener plan counts on moves that the slow law never makes.</summary>
    public const double GentleCalm = 4;

    /// <summary>A plan's sensitivity may rise so many times as far above 1 as the law's, since it must act in time for a limit.</summary>
    public const double PlanPeak = 4;

    /// <summary>Chatter is sought after so many steps, up and down in turn and each this much smaller, within so many samples.</summary>
    public const int TrialSteps = 5, TrialSamples = 160;

    /// <summary>For so many samples the set point first goes to and fro, which starts any chatter that can keep itself going.</summary>
    public const int TrialShakes = 12;

    /// <summary>The first of those steps, as a share of the set point's range, and the factor between them.</summary>
    public const double LargestTrialStep = 0.4, TrialStepRatio = 2.3;

    /// <summary>An input chatters if it crosses this share of its range so many times in the last quarter of such a run.</summary>
    public const double ChatterShare = 0.02, ChatterSwings = 6;

    /// <summary>A limit is drawn in by so many deviations of the error one step ahead. Noise passes three if a loop rests there.</summary>
    public const double MarginDeviations = 5;

    /// <summary>Noise may move a predicted value by this much. Filtering it further would only delay the answer to a load.</summary>
    public const double MostJitter = 0.02;

    /// <summary>A bound that is not declared lies here, beyond any sample.</summary>
    public const double NoBound = 1e12;

    /// <summary>A spare input covers this share of its way in a settling time: under the law, and under a plan.</summary>
    public const double SparePace = 3, PlanPace = 4;

    /// <summary>The errors that a spare input's drift causes count so many times, so that it causes next to none.</summary>
    public const double DriftStrictness = 10;

    /// <summary>Calling off a drift over a half range costs this share of an error of a half span. Less would soften the limits.</summary>
    public const double DriftPrice = 1e-3;

    /// <summary>Where the law's pace cannot be proven, it is divided by this, at most so many times.</summary>
    public const int SpareSlowing = 3, SpareTrials = 4;

    /// <summary>A preference is out of reach if a way to rest, of unit length, moves its input by less than this.</summary>
    public const double LeastFreedom = 0.02;

    /// <summary>The zones along one scheduling variable, and along each of two. The slopes differ by a few per cent between them.</summary>
    public const int Zones = 9, ZonesOfTwo = 3;

    /// <summary>The preview keeps as many past changes as it sees ahead, within these, and then those of the dead time.</summary>
    public const int FewestBehind = 8, MostBehind = 40;

    /// <summary>
    /// The preview gives more weight to an error that lasts for longer than this share of it, up to the square of the most.
    /// </summary>
    public const double LastingShare = 0.25, MostLasting = 16;

    /// <summary>Each unknown's own weight is raised by this share, so that those which are nearly alike do not grow and cancel.</summary>
    public const double Ridge = 1e-9;

    /// <summary>Tables are kept to the digits of single precision, and a smaller entry is what rounding left of a zero.</summary>
    public const int Digits = 7;

    /// <inheritdoc cref="Digits"/>
    public const double Negligible = 1e-20;

    /// <summary>The gap between 1 and the next double.</summary>
    public const double DoubleGap = 1.0 / (1L << 52);

    /// <summary>The first two parts of each <see cref="PlanTuning"/> that is tried, from the keenest.</summary>
    public static IReadOnlyList<(double Calm, double Doubt)> Tunings { get; } =
    [
        (0.25, 0), (0.25, 0.4),
        .. Enumerable.Range(-1, 6).Select(rung => (Math.Pow(4, rung), WatchThresholds.NoiseShare)),
    ];
}
