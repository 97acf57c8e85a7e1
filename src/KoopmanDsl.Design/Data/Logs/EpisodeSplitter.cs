using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>Cuts the rows of one file into chunks at its breaks, and at the jumps of its time column.</summary>
internal sealed class EpisodeSplitter(LogFile file, LogOptions options, LogFindings findings)
{
    // In usual steps. One lost sample makes 2, and jitter stays well inside.
    private const double LongestStep = 1.5, ShortestStep = 0.25;
    private const double SampleTimeTolerance = 0.02;

    private double _previous, _elapsed;
    private long _steps;
    private (double Step, double Shortest)? _usual;

    public IEnumerable<Chunk> Split(RowBlock block)
    {
        if (options.Time is not null)
        {
            MarkJumps(block);
        }

        for (int first = 0; first < block.Count;)
        {
            int next = block.Starts.AsSpan((first + 1)..block.Count).IndexOf(true), end = next < 0 ? block.Count : first + 1 + next;
            yield return block.Slice(first, end);
            first = end;
        }
    }

    public void CheckSampleTime(double secondsPerUnit)
    {
        double mean = _elapsed / _steps * secondsPerUnit;
        if (options.SampleTime is { } declared && Math.Abs(mean - declared) > SampleTimeTolerance * declared)
        {
            findings.Add(
                WarningKind.SampleTimeMismatch,
                Invariant($"{file.Name}: the time column '{options.Time}' steps by {mean:G4} s, but the sample time is {declared} s. ")
                + "Correct the sample time, or give the column's unit in its header, as in 't (ms)'.");
        }
    }

    // The median step. A clock that ticks more slowly than the samples come repeats itself, and then its tick is the step.
    private static (double Step, double Shortest)? UsualStep(RowBlock block)
    {
        double[] steps =
            [.. Enumerable.Range(1, block.Count - 1).Where(i => !block.Starts[i]).Select(i => block.Times[i] - block.Times[i - 1])];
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
        for (int i = 0; i < block.Count; _previous = block.Times[i++])
        {
            double step = block.Times[i] - _previous;
            if (block.Starts[i] || _usual is not var (usual, shortest))
            {
                continue;
            }

            if (step >= shortest && step <= LongestStep * usual)
            {
                (_elapsed, _steps) = (_elapsed + step, _steps + 1);
                continue;
            }

            block.Starts[i] = true;
            findings.Add(
                WarningKind.Gap,
                Invariant($"{file.At(block.Lines[i])}: the time steps by {step:G4} instead of {usual:G4}. The episode is split there."));
        }
    }
}
