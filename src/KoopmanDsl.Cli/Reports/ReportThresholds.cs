namespace KoopmanDsl.Cli.Reports;

/// <summary>The thresholds by which a report chooses what to show.</summary>
internal static class ReportThresholds
{
    public const double Diverged = 2, Strayed = 0.1; // Of an output's span: an error that leaves the figure, and one that shows in it.
    public const int ShortestFreeRun = 10, MostRestarts = 16; // A shorter run is no curve, and more of them cannot be told apart.
    public const double Settled = 0.005; // Of a signal's range, which is about a pixel.
    public const double LeastSpan = 1e-4; // Of a signal's size. An axis spans this much at least, so that rounding is not drawn.
    public const double Upright = 0.03; // An output integrates if it crosses its span while the input moves by less than this of its own.
    public const double NegligibleTerm = 1e-11; // An effect below this share of the largest is rounding.
    public const double LeastSensitivity = 0.03; // The frequency axis starts about where feedback has cut a load's effect to this.
    public const double LatestAxisStart = 0.03; // In radians a sample, so that the axis spans two decades or more.
    public const double RunLength = 1.3; // Of the slowest run's settling time, so that its rest shows too.
    public static readonly double[] OtherDrivers = [0.15, 0.85]; // Of their spans: near the ends, where the log still has data.
}
