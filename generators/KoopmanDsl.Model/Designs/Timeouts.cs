using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs;

/// <summary>A design's <c>Timeout</c>, which is declared in seconds and counted in samples.</summary>
internal static class Timeouts
{
    /// <summary>A controller may count in single precision, which stops counting at 2²⁴.</summary>
    public const int MostSamples = 10_000_000;

    /// <summary>So that 0.07 s at 0.01 s is 7 samples, though the quotient rounds to just above 7.</summary>
    private const double RoundOff = 1e-12;

    public static string Requirement => $"seconds above 0, and at most {Numbers.Format(MostSamples)} samples";

    public static int? Samples(double? seconds, double sampleTime) =>
        seconds is { } time ? (int)Math.Max(1, Math.Ceiling(time / sampleTime * (1 - RoundOff))) : null;

    /// <summary>Why it is not valid, with the cure, or null.</summary>
    public static string? Mistake(double? seconds, double sampleTime) =>
        seconds is not { } time || (time > 0 && time / sampleTime <= MostSamples)
            ? null
            : $"Timeout is {Numbers.Format(time)}. Set it to {Requirement}.";
}
