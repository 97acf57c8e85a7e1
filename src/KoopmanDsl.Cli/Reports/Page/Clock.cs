namespace KoopmanDsl.Cli.Reports;

/// <summary>A report's unit of time: seconds where a sample time is declared, and otherwise samples.</summary>
internal sealed record Clock(double? SampleTime)
{
    public string Unit => SampleTime is null ? "samples" : "s";

    public string FrequencyUnit => SampleTime is null ? "rad/sample" : "rad/s";

    public double At(double samples) => samples * (SampleTime ?? 1);

    public string Span(double samples) => Invariant($"{At(samples):G6} {(samples == 1 && SampleTime is null ? "sample" : Unit)}");

    /// <summary>The axis of a run of so many samples.</summary>
    public Scale Over(int samples) => new($"time ({Unit})", [0, At(samples - 1)]);

    public IEnumerable<(double X, double Y)> Series(IEnumerable<double> values, int first = 0) =>
        values.Select((value, k) => (At(first + k), value));
}
