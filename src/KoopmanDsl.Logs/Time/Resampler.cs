using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Time;

/// <summary>Puts signals with clocks of their own on one. Inputs are held, outputs are filtered, and no long gap is bridged.</summary>
/// <remarks>The clock is the slowest output's own if that is even, since then nothing of that output has to be made up.</remarks>
internal sealed class Resampler : IDisposable
{
    private readonly Track[] _tracks;
    private readonly TrackCursor[] _cursors;
    private readonly LogFindings _findings;
    private readonly int _inputs, _slowest;
    private readonly bool _usesOwnClock;
    private (Place Place, string Words)? _gap;
    private double _resume = double.NegativeInfinity;

    /// <summary>
    /// Takes the inputs, then the outputs, and the step that the user asks for. It may be finer than the data only if forced.
    /// </summary>
    public Resampler(Track[] tracks, int inputs, double? wanted, bool isForced, LogFindings findings)
    {
        (_tracks, _inputs, _findings) = (tracks, inputs, findings);
        _slowest = Enumerable.Range(inputs, tracks.Length - inputs).MaxBy(signal => tracks[signal].MedianStep);
        Track slowest = tracks[_slowest];
        double usual = Math.Max(slowest.MedianStep, slowest.Step(NearlyAllSteps) / 20);
        _usesOwnClock = !isForced && slowest.IsEven && !(wanted > (1 + SameRate) * usual);
        Step = _usesOwnClock ? usual : wanted ?? RoundNumbers.Shortest(usual, usual / 20);
        if (!double.IsFinite(usual) || !(Step * MostRowsPerSample >= usual))
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                $"{slowest.File.Name}: {LogFile.Quote(slowest.Name)} has " + (double.IsFinite(usual)
                    ? Invariant($"a sample every {usual:G4} s, too few for a step of {Step:G4} s. ")
                        + "Raise the sample time, or give the time's unit."
                    : "only one sample in time. Record more."));
        }

        _cursors = [.. tracks.Select((track, signal) => new TrackCursor(track, signal < inputs, Step, findings))];
    }

    /// <summary>In seconds.</summary>
    public double Step { get; }

    public bool HasAltered => _cursors.Any(cursor => cursor.HasAltered);

    public IEnumerable<RowBlock> Rows()
    {
        var block = new RowBlock(_inputs, _tracks.Length - _inputs, _tracks[_slowest].File) { IsAssembled = true };
        (bool starts, bool hasRow, double previous) = (true, false, double.NegativeInfinity);
        bool Breaks(double time) => Array.Exists(_cursors, cursor => cursor.LastBreak > previous && cursor.LastBreak <= time);
        foreach ((double time, double next, bool follows) in _usesOwnClock ? OwnTicks() : EvenTicks())
        {
            // A filter reads ahead, so a break may be passed before its tick or at it.
            if (!TryAdd(block, time, next, starts || !follows || Breaks(time)))
            {
                starts = true;
                continue;
            }

            block[block.Count - 1].Starts |= Breaks(time);

            // What lies before the first row or after the last is no gap.
            if (hasRow && _gap is var (place, words))
            {
                _findings.Add(WarningKind.Gap, place, $"{words} The episode is split there.");
            }

            (starts, hasRow, previous, _gap) = (false, true, time, null);
            if (block.Count == RowBlock.Capacity)
            {
                yield return block;
                block.Count = 0;
            }
        }

        yield return hasRow ? block : throw new KoopmanException(
            Fault.TooFewRows,
            $"{string.Join(" and ", _tracks.Select(track => track.File.Name).Distinct())}: at no time do all the signals have a value. "
            + "Check that their clocks have the same unit and the same origin.");
    }

    /// <summary>What was done to each signal.</summary>
    public string Describe(string unit) => string.Join("; ", _cursors.Select((cursor, signal) =>
    {
        string rate = cursor.IsEven ? Invariant($"every {cursor.Step:G4} {unit}") : cursor.IsSwitch ? "on change" : "unevenly";
        string treatment = !cursor.HasAltered ? "taken as it is"
            : signal < _inputs ? "held, and averaged over each step"
            : cursor.IsFiltered ? "averaged around each sample"
            : "interpolated";
        return $"{LogFile.Quote(_tracks[signal].Name)}, logged {rate}, is {treatment}";
    }));

    public void Dispose() => Array.ForEach(_cursors, cursor => cursor.Dispose());

    private bool TryAdd(RowBlock block, double time, double next, bool starts)
    {
        Span<double> values = block.Add(new(time, 0, starts));
        for (int signal = 0; signal < values.Length; signal++)
        {
            TrackCursor cursor = _cursors[signal];
            if (!double.IsFinite(values[signal] = signal < _inputs ? cursor.Input(time, next) : cursor.Output(time)))
            {
                (_gap, _resume) = (_gap ?? cursor.Gap(), cursor.NextTime);
                block.Count--;
                return false;
            }

            if (signal >= _inputs)
            {
                block.Places(block.Count - 1)[signal - _inputs] = cursor.Place;
            }
        }

        return true;
    }

    private IEnumerable<(double Time, double Next, bool Follows)> OwnTicks()
    {
        TrackCursor cursor = _cursors[_slowest];
        (TrackPoint? last, bool follows, bool isBroken) = (null, false, false);
        foreach (TrackPoint point in _tracks[_slowest].Points().Append(new(double.PositiveInfinity, 0, default)))
        {
            if (point.Value == Reading.LeftOut)
            {
                isBroken = true;
                continue;
            }

            if (last is { } tick && (isBroken || point.Time - tick.Time > ShortestStep * Step))
            {
                bool isNear = !isBroken && point.Time - tick.Time <= cursor.Longest;
                yield return (tick.Time, isNear ? point.Time : tick.Time + Step, follows);
                (follows, _gap, last) = (isNear, isNear || isBroken ? _gap : _gap ?? cursor.Gap(tick, point), null);
            }

            (last, isBroken) = (last ?? point, false);
        }
    }

    // After a gap the ticks start again at the sample that ends it.
    private IEnumerable<(double Time, double Next, bool Follows)> EvenTicks()
    {
        for (double start = _cursors[_slowest].NextTime; double.IsFinite(start); start = Math.Max(_resume, Math.BitIncrement(start)))
        {
            _resume = double.NegativeInfinity;
            for (long tick = 0; double.IsNegativeInfinity(_resume); tick++)
            {
                yield return (start + (tick * Step), start + ((tick + 1) * Step), true);
            }
        }
    }
}
