namespace KoopmanDsl.Identification.Changes;

/// <summary>The thresholds by which a later log is held against a model, each with its reason.</summary>
internal static class ChangeThresholds
{
    public const int Rounds = 2; // Of fitting the noise and the dead times in turn. The first takes a wrong dead time for a load.
    public const int ScannedDelays = 32, Halvings = 5; // The scan resolves any ringing, and the halvings a thousandth of its range.
    public const int Valleys = 3; // Of a scan, which are followed down. An oscillation gives one for each half of its period.
    public const double ReversalPrice = 30; // In units of −2·ln(likelihood). A plant hardly ever turns its sign.
    public const double CornerGrowth = 2.5, HighestScanned = 3; // The likelihood is flat within that factor, and beyond that frequency.
    public static readonly double[] Colours = [0, 0.45, 0.8]; // White noise, a filtered sensor, and one that ripples slowly.
    public const int StickingBands = 55, BandSteps = 3; // 6 % apart, then to 1 %. A band that is further off slips at the wrong times.
    public static readonly double[] SlipShares = [0, 0.5, 1]; // Of the band, by which it falls short: from a clean jump to backlash.
    public const double NarrowestBand = 0.01; // Of the command's span in the log. A narrower one passes for a model's small misfits.
    public const double ValveEvidence = 25, ValveShare = 0.12; // In all and for each block: more than a model's own misfit gives.
    public const int LeastReversals = 8; // With fewer, a band only stands in for another gain at the large steps.
    public const double MostBend = 1; // Of the slope, to the end of the span. With more, a valve would turn round.
    public const int BendSteps = 5; // To a thirtieth of that, where what is left of a curve no longer passes for sticking.
    public const double QuietShare = 0.8; // Of the stretches. The rest hold the steps, in which a model's own error passes for noise.
}
