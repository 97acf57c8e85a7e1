namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds by which a certificate says how far to trust its controller.</summary>
internal static class VerdictThresholds
{
    public const double HighOvershoot = 0.3, GrossOvershoot = 0.6; // Ziegler and Nichols' tunings, which few accept, give about 0.5.
    public const double Unpredicted = 0.7; // Of an output's standard deviation. Such an error leaves half of its variance unexplained.
    public const double LooseRun = 0.4; // Of the same. In a figure, such a free run plainly parts from the log.
    public const double LooseGain = 1.5; // The ratio of a range's ends. A loop's speed changes by as much.
    public const double LooseDeadTime = 0.5, FewSamples = 3; // A range this wide beside the dead time, and in samples, moves the margins.
    public const double ThinMargin = 4; // A bound on the sensitivity, and so cautious. Above it the gain margin may be below 1.3.
    public const double VaryingGain = 1.3; // The ratio over the range below which a plant is called linear.
    public const double Curved = 2; // That above which a few steps no longer map it.
    public const double LongHold = 2.5, LongestHold = 8; // In settling times: what the check of a log's length asks, and under a load.
    public const double FullCoverage = 0.95; // The rest of a log is its start and its overshoots, where nobody sets a set point.
    public const double RoundedPeak = 0.005, RoundedNoise = 1.01; // A smaller excess over a limit would not show in the printed figure.
    public const double Together = 0.95; // Inputs so correlated leave a tenth of either's variance to tell them apart by.
    public const double TrialStep = 0.01, TrialBand = 0.1; // Of a range, a step that meets no limit; of that, next to no error.
    public const int TrialLogs = 6, MostTrialRows = 1000; // The log says nothing of a loop that takes several times as long to settle.
    public const int MostPaths = 9; // Three loops in full. More would push the rest of the verdict off the screen.
}
