namespace KoopmanDsl.Identification.Changes;

/// <summary>The thresholds by which a later log is held against a model, each with its reason.</summary>
internal static class ChangeThresholds
{
    public const int Rounds = 2; // Of fitting the noise and the dead times in turn. The first takes a wrong dead time for a load.
    public const int ScannedDelays = 32, Halvings = 5; // The scan resolves any ringing, and the halvings a thousandth of its range.
    public const int Valleys = 3; // Of the scan, which are followed down. An oscillation gives one for each half of its period.
    public const double ReversalPrice = 30; // In units of −2·ln(likelihood). A plant hardly ever turns its sign.
    public const double CornerGrowth = 2.5, HighestScanned = 3; // The likelihood is flat within that factor, and beyond that frequency.
    public static readonly double[] Colours = [0, 0.45, 0.8]; // White noise, a filtered sensor, and one that ripples slowly.
    public const int StickingBands = 20; // A factor of 1.2 apart. A band that is further off slips at the wrong times.
    public const double NarrowestBand = 0.005; // Of the command's span in the log, which a routine log's set points make wide.
    public const double StickingEvidence = 25, StickingShare = 0.12; // In all and for each block: more than a model's own misfit gives.
    public const int LeastReversals = 8; // With fewer, a band only stands in for another gain at the large steps.
    public static readonly double[] Bends = [-0.4, -0.2, -0.1, 0.1, 0.2, 0.4]; // Of the slope, to the end of the span: sticking's rivals.
    public const double QuietShare = 0.8; // Of the stretches. The rest hold the steps, in which a model's own error passes for noise.
}
