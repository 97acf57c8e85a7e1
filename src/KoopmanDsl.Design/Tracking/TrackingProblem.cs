using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>What every law of one design shares: the window, the units of the cost, and the limits.</summary>
internal sealed class TrackingProblem
{
    private readonly LoggedSensor[] _sensors;

    public TrackingProblem(TrackingSpec spec, LoggedWindows windows, int[] tracked, CancellationToken cancellation)
    {
        (Spec, Windows, Cancellation) = (spec, windows, cancellation);
        (Increments, Prompt) = (new(windows.Log.Window, tracked), new(OptimalGains.Prompt(windows.Log.Window), tracked));
        Spectrum = new(Increments, AnalysisThresholds.SearchSpacing);
        HalfRanges = [.. spec.Lifting.Inputs.Select((input, i) =>
            Math.Min((Window.Signals[i].ToWindow(input.Max) - Window.Signals[i].ToWindow(input.Min)) / 2, WidestRange))];
        double Reach(Signal input) => Math.Min(input.Max - input.Min, NoiseTravel * spec.SampleTime * input.Rate ?? double.MaxValue);
        NoiseRanges = [.. spec.Lifting.Inputs.Select((input, i) => Reach(input) / Window.Signals[i].Scale
            * (Window.Signals[i].Curve is { } g
                ? g.Readings.Skip(g.Readings.Count / 16).SkipLast(g.Readings.Count / 16).Min(g.Slope)
                : 1))];
        HalfSpans = [.. Enumerable.Range(0, Window.Outputs)
            .Select(output => LoggedWindows.Range(windows.All.Select(sample => windows.Log.Next(sample.Row, output))))
            .Select(range => Math.Max((range.High - range.Low) / 2, NarrowestSpan))];

        Units = SensitivityUnits.Of(Window, spec.Lifting.Inputs.Select(input => input.Max - input.Min), HalfSpans, tracked);
        _sensors =
            [.. Window.Signals.Zip(windows.Log.Log.Columns).Skip(Window.Drivers).Select(y => LoggedSensor.Of(y.Second, y.First.Scale))];

        Limits = new(
            UsualRobustness,
            NoiseShare * spec.InputNoise,
            1 + (SensitivityShare * (spec.MaxSensitivity - 1)),
            Math.Max(LeastComplementary, spec.MaxSensitivity - ComplementaryBelow));
    }

    public TrackingSpec Spec { get; }

    public LoggedWindows Windows { get; }

    public ProcessWindow Window => Increments.Window;

    public CancellationToken Cancellation { get; }

    /// <summary>Null where the design is small enough to need none.</summary>
    public Heartbeat? Heartbeat { get; init; }

    public Increments Increments { get; private set; }

    /// <summary>Those of the window without the inputs' shared dead time.</summary>
    public Increments Prompt { get; }

    public LoopSpectrum Spectrum { get; private set; }

    /// <summary>Half of each input's range in the window's units, as far as it bears on what the log has shown.</summary>
    public double[] HalfRanges { get; }

    /// <summary>
    /// The move in the window's units that would span each input's range, at the flattest part of its curve but for the very ends.
    /// Of a slow input's range only so much counts as it can travel in <see cref="NoiseTravel"/> samples.
    /// </summary>
    public double[] NoiseRanges { get; }

    /// <summary>Half of each output's span in the log, in the window's units.</summary>
    public double[] HalfSpans { get; }

    /// <summary>
    /// The samples within which a loop must come to rest. The data say nothing of one that is far slower than they are long.
    /// </summary>
    public int Patience => Math.Clamp(10 * Windows.Log.Log.Rows, 4000, StepResponse.LongestRun);

    public SensitivityUnits Units { get; }

    public LoopFigures Limits { get; }

    /// <summary>Whether a law can have the filters of a PID without passing the limit on its states.</summary>
    public bool HasRoomForFilters => Filtered(0).Registers + Increments.Tracked.Count <= TrackingLaw.MostStates;

    /// <summary>The slopes of the plants that a compact model's data allow, the model's first. Null for a large model.</summary>
    public IReadOnlyList<Matrix<double>>? CompactPlants { get; init; }

    /// <summary>The slopes at a point, and then those at the edge of what the data allow there.</summary>
    public IReadOnlyList<Matrix<double>> Allowed(LocalPlant plant) => CompactPlants is { } compact
        ? [.. compact.Select(slopes => plant.Slopes + (slopes - compact[0]))]
        : AllowedPlants.Around(plant.Slopes, plant.Spreads);

    /// <summary>
    /// About the seconds that tuning and proving over a grid take. It goes by sizes alone, so that no result depends on a clock.
    /// </summary>
    public double Effort(ScheduleGrid grid) => grid.Knots
        * (KnotSeconds + (StateSeconds * Math.Pow(Increments.States, 3)) + (SignalSeconds * Math.Pow(Window.Inputs + Window.Outputs, 2)));

    /// <summary>The window with a filter on each tracked output, and on each disturbance whose newest sample no delay line holds.</summary>
    public ProcessWindow Filtered(double pole)
    {
        bool HasFilter(WindowSignal signal, int i) =>
            i < Window.Drivers ? i >= Window.Inputs && signal.DeadTime == 0 : Increments.Tracked.Contains(i - Window.Drivers);
        return Window with { Signals = [.. Window.Signals.Select((s, i) => HasFilter(s, i) ? s with { Filter = pole } : s)] };
    }

    /// <summary>Marks the start of one trial of a law or of its proof.</summary>
    /// <exception cref="OperationCanceledException">The design was cancelled.</exception>
    public void BeginTrial()
    {
        Cancellation.ThrowIfCancellationRequested();
        Heartbeat?.Beat();
    }

    /// <summary>The same problem for laws on a window that differs only in its filters.</summary>
    public TrackingProblem For(ProcessWindow window)
    {
        var other = (TrackingProblem)MemberwiseClone();
        other.Increments = new(window, Increments.Tracked);
        other.Spectrum = new(other.Increments, AnalysisThresholds.SearchSpacing);
        return other;
    }

    /// <summary>The signal whose newest entry this is.</summary>
    public int SignalOf(int entry) => Enumerable.Range(0, Window.Signals.Count).First(signal => Window.Entry(signal, 0) == entry);

    public string NameOf(int entry) => Spec.Lifting.Drivers().Concat(Spec.Lifting.Outputs).ElementAt(SignalOf(entry)).Name;

    /// <summary>The sensor noise to design for at a point, from that which the residuals show. Both are in the window's units.</summary>
    public double AssumedNoise(int output, double found, double[] point, ScheduleGrid grid)
    {
        int signal = Window.Drivers + output, axis = grid.Axes.ToList().FindIndex(a => a.Entry == Window.Entry(signal, 0));
        double stretch = axis >= 0 && Window.Signals[signal].Curve is { } g
            ? g.Slope(g.Invert(point[axis]))
            : Windows.Stretches[output].High;
        return _sensors[output].Noise(found, 2 * HalfSpans[output], stretch);
    }
}
