namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds of a local loop's step and frequency responses. Frequencies are in radians a sample.</summary>
internal static class AnalysisThresholds
{
    /// <summary>An output has settled within this share of its step, as is usual in control.</summary>
    public const double SettledBand = 0.02;

    /// <summary>An error below this share of its peak is quiet. It is well inside the band, so that a slow tail is not missed.</summary>
    public const double QuietShare = 0.006;

    /// <summary>A run goes on to this multiple of its last loud sample, and so many samples more, lest a crossing pass for rest.</summary>
    public const double RunOn = 1.25, ExtraSamples = 10;

    /// <summary>An error of this size, beside signals of ±1, is that of an unstable loop.</summary>
    public const double Diverged = 1e6;

    /// <summary>No loop of use has its crossover below the first frequency, and below the second a response has few features.</summary>
    public const double LowestFrequency = 1e-5, PlainFrequency = 1e-3;

    /// <summary>Above this frequency the steps are even, since a dead time turns the phase evenly.</summary>
    public const double EvenFrequency = 0.4;

    /// <summary>The relative spacing of frequencies at which laws are searched, drawn, and judged for the certificate.</summary>
    public const double SearchSpacing = 0.08, DrawnSpacing = 0.04, CertifiedSpacing = 0.02;

    /// <summary>A comparison whose stages end too soon is run again with stages so many times as long, which wastes little.</summary>
    public const double LongerDwell = 1.5;

    /// <summary>While the inputs are at their limits, ρ's modes must lie in the disc from −0.2 to 1, where they do not ring.</summary>
    public const double UnwindingRadius = 0.6;
}
