using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Flaws;
using KoopmanDsl.Logs.Tables;
using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Time;

/// <summary>A value of one signal at a time in seconds. It may be one of <see cref="Reading"/>.</summary>
internal readonly record struct TrackPoint(double Time, double Value, Place Place);

/// <summary>The samples of one signal on its own clock, from one file or from several that follow one another.</summary>
internal sealed class Track(string name, FillerScreen screen, double? period) : IDisposable
{
    private const int MostSteps = 4096;

    private readonly List<Piece> _pieces = [];

    // An even sample of the steps, which is halved whenever it is full.
    private List<double> _steps = [];
    private long _stepsSeen, _stride = 1;
    private (long Changes, long Repeats, double Longest) _holds;
    private (double Last, double Other) _states = (double.NaN, double.NaN);
    private bool _hasThirdState;

    public string Name => name;

    public FillerScreen Screen => screen;

    /// <summary>After how much it wraps round, or null.</summary>
    public double? Period => period;

    public bool IsEmpty => _pieces.Count == 0;

    public LogFile File => _pieces[0].File;

    /// <summary>The first two files whose times overlap, or null.</summary>
    public (LogFile, LogFile)? Overlap =>
        Ordered.Zip(Ordered.Skip(1)).FirstOrDefault(pair => pair.Second.Start < pair.First.End) is ({ } first, { } second)
            ? (first.File, second.File)
            : null;

    public double MedianStep => Step(0.5);

    public bool IsEven =>
        double.IsFinite(MedianStep) && Step(1 - OddSteps) <= LongestStep * MedianStep && Step(OddSteps) >= MostJitter * MedianStep;

    /// <summary>Whether it is off or on, with a row only when it changes. Rows that come like a clock's may as well be samples.</summary>
    public bool IsSwitchOnChange => !_hasThirdState && _states.Last * _states.Other == 0
        && _holds.Repeats <= MostRestated * _holds.Changes && (_holds.Changes < ExactSteps || _holds.Longest > LongestStep * MedianStep);

    private IEnumerable<Piece> Ordered => _pieces.OrderBy(piece => piece.Start);

    /// <summary>The step that this share of the steps do not exceed. It is infinite for a single sample.</summary>
    public double Step(double share) =>
        _steps.Count == 0 ? double.PositiveInfinity : _steps.Order().ElementAt((int)(share * (_steps.Count - 1)));

    /// <summary>Takes the next sample of a file, whose times must run one way.</summary>
    public void Add(double time, double value, Place place)
    {
        if (IsEmpty || _pieces[^1].File != place.File)
        {
            _pieces.Add(new(place.File, time));
        }

        Piece piece = _pieces[^1];
        double step = time - piece.Last;
        if (step * (piece.Last - piece.First) < 0)
        {
            throw new KoopmanException(
                Fault.UnreadableLog,
                $"{place}: the time of {LogFile.Quote(name)} turns back, so it cannot be joined. Sort the rows by time.");
        }

        double interval = Math.Abs(time - piece.LastSample);
        value = screen.Learn(value);
        FollowStates(value, interval);
        if (value != Reading.LeftOut && interval > 0 && _stepsSeen++ % _stride == 0)
        {
            _steps.Add(interval);
            (_steps, _stride) = _steps.Count < MostSteps ? (_steps, _stride) : ([.. _steps.Where((_, i) => i % 2 == 0)], 2 * _stride);
        }

        (piece.Last, piece.LastSample) = (time, value == Reading.LeftOut ? double.NaN : time);
        piece.Points.Add(time, value, place.Line);
    }

    /// <summary>The samples, oldest first.</summary>
    public IEnumerable<TrackPoint> Points() =>
        from piece in Ordered
        from point in piece.Points.Read(backwards: piece.Last < piece.First)
        select new TrackPoint(point.Span[0], point.Span[1], new(piece.File, (long)point.Span[2]));

    public void Dispose() => _pieces.ForEach(piece => piece.Points.Dispose());

    // A state that is written again after a bad value is no repeat.
    private void FollowStates(double value, double interval)
    {
        if (!double.IsFinite(value) || _hasThirdState)
        {
            _holds.Repeats -= value == Reading.Bad ? 1 : 0;
            return;
        }

        bool repeats = value == _states.Last, changes = !repeats && !double.IsNaN(_states.Last);
        _hasThirdState = changes && value != _states.Other && !double.IsNaN(_states.Other);
        _states = repeats ? _states : (value, _states.Last);
        _holds = (_holds.Changes + (changes ? 1 : 0), _holds.Repeats + (repeats ? 1 : 0), double.MaxNumber(_holds.Longest, interval));
    }

    private sealed record Piece(LogFile File, double First)
    {
        public Spool Points { get; } = new(3);

        public double Last { get; set; } = First;

        public double LastSample { get; set; } = double.NaN;

        public double Start => Math.Min(First, Last);

        public double End => Math.Max(First, Last);
    }
}
