using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Files;
using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Time;

/// <summary>Follows the time column of one table. A jump ends the episode if the column was named, and is only reported if not.</summary>
internal sealed class ClockCheck(TimeColumn clock, bool isNamed, LogPass pass)
{
    private readonly RateWatch _rate = new();
    private double _previous, _elapsed;
    private long _steps;
    private bool _hasReportedJump;
    private (double Step, double Shortest)? _usual;

    public IEnumerable<RowBlock> Follow(IEnumerable<RowBlock> blocks, LogFile file)
    {
        foreach (RowBlock block in blocks)
        {
            MarkJumps(block);
            yield return block;
        }

        if (_elapsed > 0 && (isNamed || clock.IsEven))
        {
            pass.TakeStep(file, isNamed ? $"the time column {LogFile.Quote(clock.Title)}" : null, _elapsed / _steps * clock.SecondsPerUnit);
        }
    }

    // The median step. A clock that ticks more slowly than the samples come repeats itself, and then its tick is the step.
    private static (double Step, double Shortest)? UsualStep(RowBlock block)
    {
        double[] steps =
            [.. Enumerable.Range(0, block.Count).Where(i => i > 0 && !block[i].Starts).Select(i => block[i].Time - block[i - 1].Time)];
        double[] forward = [.. steps.Where(step => step > 0).Order()];
        if (forward.Length == 0)
        {
            return steps.Length == 0 ? null : (0, 0);
        }

        double median = forward[(forward.Length - 1) / 2];
        return (median, 4 * steps.Count(step => step == 0) > steps.Length ? 0 : ShortestStep * median);
    }

    private void MarkJumps(RowBlock block)
    {
        _usual ??= UsualStep(block);
        for (int i = 0; i < block.Count; _previous = block[i++].Time)
        {
            double step = block[i].Time - _previous;

            // A step test may begin with two rows of one stamp: the plant at rest, and the step.
            bool isFirstMove = step == 0 && i > 0 && block[i - 1].Starts && _usual?.Shortest > 0
                && !block.Values(i)[..block.Inputs].SequenceEqual(block.Values(i - 1)[..block.Inputs]);
            if (block[i].Starts || isFirstMove || double.IsNaN(step) || _usual is not var (usual, shortest))
            {
                continue;
            }

            if (shortest > 0 && _rate.Add(step, block[i].Line) is var (line, before, after))
            {
                ReportRate(new(block.File, line), before * clock.SecondsPerUnit, after * clock.SecondsPerUnit);
            }

            if (step >= shortest && step <= LongestStep * usual)
            {
                (_elapsed, _steps) = (_elapsed + step, _steps + 1);
            }
            else if (isNamed || (clock.IsEven && !_hasReportedJump))
            {
                (block[i].Starts, _hasReportedJump) = (isNamed, true);
                double unit = clock.SecondsPerUnit;
                ReportJump(block.PlaceOf(i), Invariant($"steps by {step * unit:G4} s instead of {usual * unit:G4} s"));
            }
        }
    }

    private void ReportJump(Place place, string jump) => pass.Findings.Add(
        isNamed ? WarningKind.Gap : WarningKind.UnevenTime,
        place,
        isNamed ? $"the time {jump}. The episode is split there."
            : $"the column {LogFile.Quote(clock.Title)} {jump}, but the rows are read as evenly spaced. "
            + "If it is the time, name it in Time (--time), and the episode is split at each jump.");

    private void ReportRate(Place place, double before, double after) => pass.Findings.Add(
        WarningKind.UnevenTime,
        place,
        Invariant($"the rate changes, from a step of {before:G4} s to one of {after:G4} s, and one model cannot have both. ")
        + Invariant($"Set Resample = true and a sample time of {Math.Max(before, after) * pass.Options.Every:G4} ")
        + Invariant($"(--resample --sample-time {Math.Max(before, after) * pass.Options.Every:G4}), or take one part with Rows (--rows)."));
}
