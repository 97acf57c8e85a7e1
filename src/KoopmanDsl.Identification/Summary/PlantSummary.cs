using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Summary.SummaryThresholds;

namespace KoopmanDsl.Identification.Summary;

/// <summary>The plant that a process model stands for, at the middle of its log's range. No proof rests on it.</summary>
internal sealed class PlantSummary
{
    public const string Member = "process";

    /// <summary>Where else the gain is taken. The very ends of a log are its noise and its overshoots.</summary>
    private static readonly double[] OtherLevels = [0.15, 0.3, 0.7, 0.85];

    private readonly ProcessLog _log;
    private readonly LocalModel _local;
    private readonly double _sampleTime, _doubt;

    public PlantSummary(ProcessView model, ProcessLog log, double sampleTime, CancellationToken cancellation)
    {
        (Model, _log, _local, _sampleTime) = (model, log, new(model, log), sampleTime);
        Ranges = [.. log.Columns.Select(column => (column.Min(), column.Max()))];
        double[] middle = _local.PointAt(0.5);
        IReadOnlyList<Matrix<double>> allowed = _local.Allowed(middle);
        _doubt = Misfit;
        bool isLinear = model.Model.Dictionary.Degree == 1 && model.Lifting.Observables.Count == 0;
        (double[] Point, Matrix<double> Slopes)[] elsewhere =
            [.. OtherLevels.Select(_local.PointAt).Select(point => (point, isLinear ? allowed[0] : _local.Slopes(point)))];
        var steps = new LinearSteps(model.Window, Math.Clamp(LongestEpisode, ShortestResponse, LongestResponse));
        IEnumerable<PathFigures> From(int driver)
        {
            cancellation.ThrowIfCancellationRequested();
            StepShape[][] here = [.. allowed.Select(slopes => Scaled(steps.Of(slopes, driver), middle, driver))];
            StepShape[][] there = [.. elsewhere.Select(at => Scaled(steps.Of(at.Slopes, driver), at.Point, driver)), here[0]];
            return here[0].Select((_, i) => Path(driver, model.Window.Drivers + i, [.. here.Select(s => s[i])], there.Select(s => s[i])));
        }

        Paths = [.. Enumerable.Range(0, model.Window.Drivers).SelectMany(From)];
        Middle = model.ToUser(middle);
    }

    public ProcessView Model { get; }

    /// <summary>From each input and disturbance in turn, to each output.</summary>
    public IReadOnlyList<PathFigures> Paths { get; }

    /// <summary>Each signal at the point where the figures are taken.</summary>
    public double[] Middle { get; }

    /// <summary>Each signal's least and largest value in the log.</summary>
    public (double Low, double High)[] Ranges { get; }

    /// <summary>In samples.</summary>
    public int LongestEpisode => _log.Episodes.Max(episode => episode.Length);

    public double Span(int signal) => Ranges[signal].High - Ranges[signal].Low;

    /// <summary>The path from the input that moves an output most.</summary>
    public PathFigures MainPath(int output) => Paths.Where(path => path.Output == output && path.Driver < Model.Window.Inputs)
        .MaxBy(path => (path.Kind != ResponseKind.None, path.Effect))!;

    public Json ToJson() => Json.Array(Paths.Select(path => path.ToJson(Model.Signals)));

    private StepShape[] Scaled(StepShape[] shapes, double[] point, int driver) => [.. shapes.Select((shape, output) =>
        shape.Scaled(_local.Unit(point, Model.Window.Drivers + output) / _local.Unit(point, driver)))];

    /// <param name="driver">The input or disturbance.</param>
    /// <param name="output">The output, among all signals.</param>
    /// <param name="allowed">The model's response, then those at the edge of what the data allow.</param>
    /// <param name="overRange">The model's at several levels.</param>
    private PathFigures Path(int driver, int output, StepShape[] allowed, IEnumerable<StepShape> overRange)
    {
        (StepShape own, ProcessWindow window) = (allowed[0], Model.Window);
        Figure Over(Func<StepShape, double> part) => Figure.Of(allowed.Select(part)).Doubted(_doubt);

        // A plant of the set that is stable where the model is not, or the reverse, has passed through an integrator on the way.
        bool HasCrossed(StepShape other) => other.IsUnstable != own.IsUnstable;
        Figure gain = Over(shape => HasCrossed(shape) ? own.Gain * double.PositiveInfinity : shape.Gain);
        Figure lag = Over(shape => HasCrossed(shape) ? double.PositiveInfinity : shape.TimeConstant).Widened(LeastTimeDoubt);
        Figure dead = Over(shape => (HasCrossed(shape) ? own : shape).DeadTime + window.Signals[driver].DeadTime).Widened(LeastTimeDoubt);
        Figure rate = Over(shape => shape.Rate / _sampleTime);
        double effect = Math.Abs(own.Peak) * Span(driver) / Span(output);
        ResponseKind kind = own.IsUnstable ? ResponseKind.Unstable
            : !(effect > Faint) || !(rate.HasKnownSign || gain.HasKnownSign) ? ResponseKind.None
            : double.IsNaN(own.TimeConstant) ? ResponseKind.Transient
            : own.TimeConstant > LongestEpisode ? ResponseKind.Integrating
            : ResponseKind.Settling;
        Figure levels = Figure.Of(overRange.Select(shape => kind == ResponseKind.Integrating ? shape.Rate / _sampleTime : shape.Gain));

        // An unstable response has no steepest point. Its dead time is the delay line's, and what the window may hold beyond that.
        dead = own.IsUnstable ? dead with { High = dead.High + window.Delay - 1 } : dead;
        (dead, lag) = kind == ResponseKind.None ? (Figure.Unknown, Figure.Unknown) : (dead.Lasting(_sampleTime), lag.Lasting(_sampleTime));
        return new(driver, output, kind, gain, dead, lag, rate)
        {
            Effect = effect,
            OverRange = levels,
            Overshoot = own.Overshoot,
            Undershoot = own.Undershoot,
            Period = own.Period * _sampleTime,
        };
    }
}
