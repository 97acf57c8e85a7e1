using KoopmanDsl.Logs.Episodes;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>Some rows of a signal that look like a fault of its sensor.</summary>
/// <param name="Signal">The inputs are counted first.</param>
/// <param name="First">The first row.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Excess">How far a spike is off. Null for a frozen stretch.</param>
internal readonly record struct Suspect(int Signal, int First, int Count, double? Excess)
{
    /// <summary>Whether the signal reaches this value only by a long jump, as it does an error code.</summary>
    public bool IsIsolated { get; init; }
}

/// <summary>Finds spikes and frozen stretches in some rows. A real step stays, and a real pulse dies away as the plant does.</summary>
internal sealed class SuspectReadings
{
    /// <summary>The rows after a reading that are looked at to judge it.</summary>
    public const int Reach = 64;

    private const int FewestRows = 30;

    private readonly RowBlock _rows;
    private readonly Trace[] _traces;

    private SuspectReadings(RowBlock rows) =>
        (_rows, _traces) = (rows, [.. Enumerable.Range(0, rows.Signals).Select(s => new Trace(rows, s))]);

    public static IEnumerable<Suspect> In(RowBlock rows)
    {
        SuspectReadings? scan = rows.Count < FewestRows ? null : new(rows);
        return scan is null ? [] : Enumerable.Range(0, rows.Signals).SelectMany(scan.Of).OrderBy(suspect => suspect.First);
    }

    private List<Suspect> Of(int signal)
    {
        Trace trace = _traces[signal];
        List<Suspect> found = [];
        if (signal >= _rows.Inputs)
        {
            Judge(signal, found);
        }

        // A wild value needs no model. One of an input is real if an output answers it, and one of an output if it has neighbours.
        for (int row = 0; row < _rows.Count && trace.High > trace.Low; row++)
        {
            if (trace.Outside(row) > WildWidths && !found.Any(s => row >= s.First && row < s.First + s.Count) && IsWild(signal, row))
            {
                found.Add(new(signal, row, 1, trace.Values[row] - Math.Clamp(trace.Values[row], trace.Low, trace.High)));
            }
        }

        return [.. found.Select(suspect => suspect with { IsIsolated = IsIsolated(trace, trace.Values[suspect.First]) })];
    }

    private static bool IsIsolated(Trace trace, double value)
    {
        double[] arrivals = [.. trace.Steps.Where((step, row) => step > 0 && trace.Values[row] == value)];
        double far = Math.Max(CodeDistance * (trace.High - trace.Low), CodeQuanta * trace.Quantum);
        return 2 * arrivals.Count(step => step > far) > arrivals.Length;
    }

    private bool IsWild(int signal, int row)
    {
        IEnumerable<int> Near(int before, int after) =>
            Enumerable.Range(row - before, before + after + 1).Where(r => r >= 0 && r < _rows.Count);
        bool IsCalm(IEnumerable<Trace> traces, IEnumerable<int> rows) => traces.All(trace => rows.All(r => !(trace.Outside(r) > 1)));
        return signal < _rows.Inputs
            ? IsCalm(_traces[_rows.Inputs..], Near(0, Reach))
            : IsCalm([_traces[signal]], Near(1, 1).Where(r => r != row)) && IsCalm(_traces[.._rows.Inputs], Near(Reach, 0));
    }

    private void Judge(int signal, List<Suspect> found)
    {
        Trace trace = _traces[signal];
        var probe = new Probe(_rows, signal - _rows.Inputs, [.. _traces.Select(t => (t.Low + t.High) / 2)]);
        double leastFault = LeastFault * (trace.High - trace.Low);
        (int First, int Count)[] stills = [.. Stills(trace)];
        bool[] isLeftOut = new bool[_rows.Count];
        Array.ForEach(
            stills, still => isLeftOut.AsSpan(still.First, Math.Min(still.Count + probe.Order, _rows.Count - still.First)).Fill(true));
        bool StandsOut(double usual) => Array.Exists(probe.Errors, error => error > usual);
        if (!probe.Screen() || (stills.Length == 0 && !StandsOut(Math.Max(probe.Unusual, leastFault))) || !probe.Refine(isLeftOut))
        {
            return;
        }

        double threshold = Math.Max(SuspectFactor * probe.Scale, Math.Max(leastFault, LeastQuanta * trace.Quantum));
        found.AddRange(stills.Where(still => IsFrozen(trace, probe, still, threshold))
            .Select(s => new Suspect(signal, s.First + 1, s.Count - 1, null)));
        for (int row = 0; row < _rows.Count; row++)
        {
            if (probe.Errors[row] > threshold && SpikeLength(trace, probe, row) is > 0 and var length && !FollowsPulse(row, length))
            {
                found.Add(new(signal, row, length, probe.Replay(row, 0, 1)[0]));
                row += length + probe.Order - 1;
            }
        }
    }

    // The fewest readings without which the model runs on as before, provided that the signal jumps there and back.
    private static int SpikeLength(Trace trace, Probe probe, int row)
    {
        double jump = probe.Replay(row, 0, 1)[0];
        double bend = row < 2 || double.IsNaN(trace.Steps[row - 1]) ? jump
            : trace.Values[row] - (2 * trace.Values[row - 1]) + trace.Values[row - 2];
        bool isClipped = trace.Values.Skip(row).Take(LongestSpike).Contains(jump < 0 ? trace.Max : trace.Min)
            && Math.Abs(trace.Outside(row)) < NearLimit;
        for (int length = 1; !isClipped && bend / jump > LeastBend && length <= probe.Following(row, LongestSpike); length++)
        {
            double[] errors = probe.Replay(row, length, 1 + probe.Following(row, length + probe.Order));
            if (errors[..length].All(error => error / jump > LeastStay) && (errors[length - 1] - errors[length]) / jump > LeastReturn
                && errors[length..].All(error => Math.Abs(error) < Math.Max(length * probe.Scale, MostEcho * Math.Abs(jump))))
            {
                return length;
            }
        }

        return 0;
    }

    // A pulse as short, of an input that is otherwise held, may arrive after more dead time than the model has.
    private bool FollowsPulse(int row, int length) => _traces[.._rows.Inputs].Any(input => 10 * input.Changes < _rows.Count
        && Enumerable.Range(Math.Max(0, row - Reach), Math.Min(row, Reach) + 1).Any(start => input.Steps[start] > 0
            && input.Steps.Skip(start + 1).TakeWhile(step => step == 0).Count() == length - 1));

    // Runs of one value, begun in full motion, in a signal that otherwise hardly ever repeats itself.
    private List<(int First, int Count)> Stills(Trace trace)
    {
        List<(int First, int Count)> stills = [];
        int still = 0;
        for (int first = 0, end; first < _rows.Count; first = end)
        {
            for (end = first + 1; end < _rows.Count && trace.Steps[end] == 0;)
            {
                end++;
            }

            if (end - first >= ShortestFreeze && first > MovingRows && trace.Steps[(first - MovingRows + 1)..(first + 1)] is var steps
                && steps.All(step => step > 0) && steps.Average() > MovingQuanta * trace.Quantum && !Settles(steps))
            {
                stills.Add((first, end - first));
                still += end - first;
            }
        }

        return 4 * trace.Changes > 3 * (_rows.Count - still) ? stills : [];
    }

    private static bool Settles(double[] steps) => steps.Zip(steps.Skip(1)).All(pair => pair.Second < SettlingRatio * pair.First);

    // A signal may rest at a limit or at 0, unless it got there by a jump. Elsewhere it is frozen if it should have moved.
    private static bool IsFrozen(Trace trace, Probe probe, (int First, int Count) still, double threshold)
    {
        (double value, int steps) = (trace.Values[still.First], Math.Min(still.Count - 1, 4 * Reach));
        double jump = JumpFactor * Quantile.Of(trace.Steps, UsualSteps);
        bool hasJumped = probe.Errors[still.First] > threshold && trace.Steps[still.First] > jump;
        return hasJumped || (value != 0 && value != trace.Min && value != trace.Max
            && (probe.Errors.ElementAtOrDefault(still.First + still.Count) > threshold
                || probe.Replay(still.First + 1, steps, steps).Any(error => Math.Abs(error) > threshold)));
    }
}
