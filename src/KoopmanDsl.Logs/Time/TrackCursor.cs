using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Time;

/// <summary>Gives a signal's value at times that never go back. It is NaN inside a gap, and outside the signal's samples.</summary>
internal sealed class TrackCursor : IDisposable
{
    private readonly Track _track;
    private readonly LogFindings _findings;
    private readonly IEnumerator<TrackPoint> _points;
    private readonly double _gridStep, _tolerance;
    private TrackPoint _before, _after;
    private double _lastFiller = double.NaN;

    public TrackCursor(Track track, bool isInput, double gridStep, LogFindings findings)
    {
        (_track, _findings, _gridStep, _points, Step) = (track, findings, gridStep, track.Points().GetEnumerator(), track.MedianStep);
        IsSwitch = isInput && track.IsSwitchOnChange;
        IsEven = track.IsEven && !IsSwitch;
        double gap = IsEven ? LongestStep * Step : (isInput ? InputGap : OutputGap) * track.Step(NearlyAllSteps);
        Longest = IsSwitch ? double.PositiveInfinity : Math.Max(LongestStep * gridStep, gap);
        _tolerance = SameScan * Math.Min(Step, gridStep);
        _after = new(double.NegativeInfinity, Reading.LeftOut, new(track.File, 0));
        Advance();
    }

    /// <summary>The median step.</summary>
    public double Step { get; }

    public bool IsEven { get; }

    /// <summary>Whether it is an input with two states that is logged on change, and so holds each for however long.</summary>
    public bool IsSwitch { get; }

    /// <summary>The longest step that is bridged.</summary>
    public double Longest { get; }

    /// <summary>Whether any value so far was not simply a sample.</summary>
    public bool HasAltered { get; private set; }

    public bool IsFiltered => LongestStep * Step <= _gridStep;

    public double NextTime => _after.Time;

    /// <summary>The time of the last end of an episode that it has passed.</summary>
    public double LastBreak { get; private set; }

    public Place Place => _before.Place;

    /// <summary>An output at a time. If it has several samples to a step, it is their mean over a step around that time.</summary>
    public double Output(double time)
    {
        double left = IsFiltered ? Mean(time - (_gridStep / 2), time) : double.NaN;
        MoveTo(time);
        (double point, TrackPoint here) = (Between(time), _before);
        double mean = double.IsNaN(left + point) ? double.NaN : (left + Mean(time, time + (_gridStep / 2))) / 2;
        HasAltered |= !double.IsNaN(mean) || (!double.IsNaN(point) && point != here.Value);
        return double.IsNaN(mean) ? point : mean;
    }

    /// <summary>The mean of an input that is held from each sample to the next.</summary>
    public double Input(double from, double to)
    {
        MoveTo(from);
        (double first, double excess, double at) = (_before.Value, 0, from);
        double Reach() => _after.Time - _before.Time <= Longest && _after.Time < double.PositiveInfinity ? _after.Time
            : _before.Time + (IsEven ? Step : _after.Time < double.PositiveInfinity ? 0 : Longest);
        if (!double.IsFinite(first) || (from >= Reach() - _tolerance && from > _before.Time + _tolerance))
        {
            return double.NaN;
        }

        HasAltered |= from > _before.Time + _tolerance || _after.Time < to - _tolerance;
        while (_after.Time < to - _tolerance && _after.Value != Reading.LeftOut)
        {
            (excess, at) = (excess + ((_before.Value - first) * (_after.Time - at)), _after.Time);
            Advance();
            if (!double.IsFinite(_before.Value))
            {
                return double.NaN;
            }
        }

        // Summed about the first value, so that a constant input stays exactly what it is.
        return first + ((excess + ((_before.Value - first) * (to - at))) / (to - from));
    }

    /// <summary>What to say of the gap that the cursor is in, or null if the user asked for it or it has been said.</summary>
    public (Place Place, string Words)? Gap() => Gap(_before, _after);

    public (Place Place, string Words)? Gap(TrackPoint before, TrackPoint after) =>
        before.Value == Reading.LeftOut || after.Value == Reading.LeftOut ? null
        : before.Value == Reading.Bad || after.Value == Reading.Bad
            ? ((before.Value == Reading.Bad ? before : after).Place, $"the value of {LogFile.Quote(_track.Name)} is marked as bad.")
        : (after.Place, Invariant($"{LogFile.Quote(_track.Name)} has no sample for {after.Time - before.Time:G4} s, too long to bridge."));

    public void Dispose() => _points.Dispose();

    private double Between(double time) => !double.IsFinite(_before.Value) ? double.NaN
        : time - _before.Time <= _tolerance ? _before.Value
        : double.IsFinite(_after.Value) && _after.Time - _before.Time <= Longest
            ? _before.Value + ((_after.Value - _before.Value) * ((time - _before.Time) / (_after.Time - _before.Time)))
        : double.NaN;

    // Of the straight lines between the samples.
    private double Mean(double from, double to)
    {
        MoveTo(from);
        double start = Math.Max(from, _before.Time), first = Between(start), excess = 0;
        for (double at = start; at < to - _tolerance && !double.IsNaN(excess); MoveTo(at))
        {
            double end = Math.Min(to, _after.Time), last = end == _after.Time && !double.IsNaN(Between(end)) ? _after.Value : Between(end);
            (excess, at) = (excess + ((((Between(at) + last) / 2) - first) * (end - at)), end);
        }

        return start < to ? first + (excess / (to - start)) : double.NaN;
    }

    private void MoveTo(double time)
    {
        while (_after.Time <= time + _tolerance + (1e-15 * Math.Abs(time)))
        {
            Advance();
        }
    }

    private void Advance()
    {
        (_before, _after) = (_after, _points.MoveNext() ? _points.Current : new(double.PositiveInfinity, Reading.LeftOut, _after.Place));
        LastBreak = _before.Value == Reading.LeftOut ? _before.Time : LastBreak;
        double filler = _track.Screen.IsFiller(_after.Value) ? _after.Value : double.NaN;
        if (!double.IsNaN(filler) && filler != _lastFiller)
        {
            Warning gap = new(WarningKind.Gap, $"{_after.Place}: {_track.Screen.Describe(filler)}");
            _findings.Add(new(gap, _after.Place, _after.Place.Line) { Odd = new(_track.Name, filler, IsFiller: true) });
        }

        double unwrapped = _after.Value + Unwrapping.Turns(_after.Value, _before.Value, _track.Period);
        (_after, _lastFiller) = (_after with { Value = double.IsNaN(filler) ? unwrapped : Reading.LeftOut }, filler);
    }
}
