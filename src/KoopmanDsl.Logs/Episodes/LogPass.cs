using KoopmanDsl.Logs.Files;
using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>One reading of a log from start to end, and what it finds.</summary>
/// <param name="options">What to read.</param>
/// <param name="skipped">The lines to leave out.</param>
/// <param name="isInspecting">Whether its findings are wanted. Otherwise it spares the work that only they need.</param>
internal sealed class LogPass(LogOptions options, SkippedLines skipped, bool isInspecting)
{
    private (LogFile File, double Seconds)? _first;

    public LogOptions Options => options;

    public SkippedLines Skipped => skipped;

    public bool IsInspecting => isInspecting;

    public RowRange Rows { get; } = RowRange.Parse(options.Rows);

    public LogFindings Findings { get; } = new(options.Missing);

    /// <summary>The rows of the longest file, as far as it was read.</summary>
    public long MostRows { get; private set; }

    /// <summary>The seconds between the samples that are kept, as the first file with a clock shows them.</summary>
    public double? SampleTime =>
        _first is var (_, seconds) ? RoundNumbers.Shortest(seconds * options.Every, seconds * options.Every / 2000) : null;

    public void CountRows(long rows) => MostRows = Math.Max(MostRows, rows);

    /// <summary>Takes the step of a file. It is checked against the sample time only if its clock is certain, and so has a name.</summary>
    public void TakeStep(LogFile file, string? clock, double seconds)
    {
        if (!double.IsNormal(seconds * options.Every / 500))
        {
            return;
        }

        (LogFile first, double usual) = _first ??= (file, seconds);
        if (clock is not null && options.SampleTime is { } declared)
        {
            double stride = Math.Round(declared / seconds);
            if (Math.Abs((seconds * options.Every) - declared) > SameRate * declared)
            {
                Findings.Add(
                    WarningKind.SampleTimeMismatch,
                    Invariant($"{file.Name}: {clock} steps by {seconds:G4} s, ")
                    + (options.Every > 1 ? Invariant($"and so by {seconds * options.Every:G4} s at Every = {options.Every}, ") : "")
                    + Invariant($"but the sample time is {declared} s. Correct the sample time, or give the column's unit in its header, ")
                    + "as in 't (ms)'. To change the data's rate, set "
                    + (stride is >= 1 and <= LogLimits.Every && Math.Abs((seconds * stride) - declared) <= SameRate * declared
                        ? Invariant($"Every = {stride} (--every {stride}).")
                        : "Resample = true (--resample)."));
            }
        }
        else if (Math.Abs(seconds - usual) > OtherRate * usual)
        {
            Findings.Add(
                WarningKind.UnevenTime,
                Invariant($"{file.Name} steps by {seconds:G4} s and {first.Name} by {usual:G4} s, and one model cannot have both. ")
                + "Set Resample = true and the sample time (--resample --sample-time), or leave one out.");
        }
    }
}
