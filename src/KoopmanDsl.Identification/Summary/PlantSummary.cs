using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Serialization;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Summary.SummaryThresholds;

namespace KoopmanDsl.Identification.Summary;

/// <summary>The plant that a process model stands for, at the middle of its log's range. No proof rests on it.</summary>
internal sealed class PlantSummary
{
    public const string Member = "process";

    /// <summary>The middle, and where else the gain is taken. The very ends of a log are its noise and its overshoots.</summary>
    private static readonly double[] Levels = [0.5, 0.15, 0.3, 0.7, 0.85];

    private readonly LocalModel _local;
    private readonly double[][] _points;
    private readonly double _sampleTime;
    private readonly int _longestEpisode;

    public PlantSummary(ProcessView model, ProcessLog log, double sampleTime, CancellationToken cancellation)
    {
        (Model, _local, _sampleTime, _longestEpisode) = (model, new(model, log), sampleTime, log.Episodes.Max(episode => episode.Length));
        Ranges = [.. log.Columns.Select(column => (column.Min(), column.Max()))];
        Duration = log.Rows * sampleTime;
        _points = [.. Levels.Select(_local.PointAt)];
        Paths = [.. Enumerable.Range(0, model.Window.Drivers).SelectMany(driver =>
        {
            cancellation.ThrowIfCancellationRequested();
            return Steps(driver).Select((steps, output) => Path(driver, model.Window.Drivers + output, steps.Others, steps.AtLevels));
        })];
    }

    public ProcessView Model { get; }

    /// <summary>From each input and disturbance in turn, to each output.</summary>
    public IReadOnlyList<PathFigures> Paths { get; }

    /// <summary>Each signal at the point where the figures are taken.</summary>
    public double[] Middle => Model.ToUser(_points[0]);

    /// <summary>Each signal's least and largest value in the log.</summary>
    public (double Low, double High)[] Ranges { get; }

    /// <summary>Of the log, in the unit of the figures.</summary>
    public double Duration { get; }

    private Matrix<double>[] Refits => field ??= _local.Refits(_points[0]);

    private Matrix<double>[] SlopesAtLevels => field ??= [.. _points.Select(_local.Slopes)];

    public double Span(int signal) => Ranges[signal].High - Ranges[signal].Low;

    /// <summary>The path from the input that moves an output most.</summary>
    public PathFigures MainPath(int output) => Paths.Where(path => path.Output == output && path.Driver < Model.Window.Inputs)
        .MaxBy(path => (path.Kind != ResponseKind.None, path.Effect))!;

    public Json ToJson() => Json.Array(Paths.Select(path => path.ToJson(Model.Signals)));

    /// <summary>For each output, in the window's units: the steps that show the doubt at the middle, and its own at each level.</summary>
    private IEnumerable<(StepShape[] Others, StepShape[] AtLevels)> Steps(int driver)
    {
        int horizon = Math.Clamp(_longestEpisode, ShortestResponse, LongestResponse);
        if (Model.Model.Compact is { } compact)
        {
            return from response in compact
                   let paths = response.Plants.Select(plant => plant[driver]).Distinct()
                   let allowed = paths.Select(path => CompactSteps.Of(path, horizon)).ToArray()
                   select (allowed, Array.ConvertAll(_points, _ => allowed[0]));
        }

        var steps = new LinearSteps(Model.Window, horizon);
        StepShape[][] refitted = [.. Refits.Select(slopes => steps.Of(slopes, driver))];
        StepShape[][] atLevels = [.. SlopesAtLevels.Select(slopes => steps.Of(slopes, driver))];
        return Enumerable.Range(0, Model.Window.Outputs)
            .Select(output => (Array.ConvertAll(refitted, all => all[output]), Array.ConvertAll(atLevels, all => all[output])));
    }

    private PathFigures Path(int driver, int output, StepShape[] others, StepShape[] atLevels)
    {
        StepShape Scaled(StepShape shape, double[] point) => shape.Scaled(_local.Unit(point, output) / _local.Unit(point, driver));
        (others, atLevels) = ([.. others.Select(shape => Scaled(shape, _points[0]))], [.. atLevels.Zip(_points, Scaled)]);
        StepShape own = atLevels[0];
        Figure Over(Func<StepShape, double> part) => Model.Model.Compact is null
            ? Figure.OfRefits(part(own), [.. others.Select(part)]).Doubted(LargeModelMisfit)
            : Figure.Of(others.Select(part)).Doubted(CompactMisfit);

        // A plant that is stable where the model is not, or the reverse, has passed through an integrator on the way.
        bool IsEndless(StepShape shape) => shape.IsUnstable != own.IsUnstable || shape.TimeConstant > EndlessLag * _longestEpisode;
        Figure Unbounded(Figure figure) => others.Any(IsEndless) ? figure.Unbounded() : figure;

        // The times of a plant that answers the other way are no bound on those of the model.
        StepShape Alike(StepShape shape) => shape.IsUnstable == own.IsUnstable && shape.Rate * own.Rate is not < 0 ? shape : own;
        Figure gain = Unbounded(Over(shape => shape.IsUnstable == own.IsUnstable ? shape.Gain : own.Gain));
        Figure lag = Unbounded(Over(shape => Alike(shape).TimeConstant));

        // A dead time may be 0, of which no ratio can be taken.
        Figure dead = Over(shape => Alike(shape).DeadTime + 1).Shifted(-1);
        dead = dead.High > _longestEpisode ? dead.Unbounded() : dead;
        Figure rate = Over(shape => Alike(shape).Rate / _sampleTime);
        double effect = Math.Abs(own.Peak) * Span(driver) / Span(output);
        ResponseKind kind = own.IsUnstable ? ResponseKind.Unstable
            : !(effect > Faint) || !(gain.HasKnownSign || Over(shape => shape.Peak).HasKnownSign) ? ResponseKind.None
            : double.IsNaN(own.TimeConstant) ? ResponseKind.Transient
            : own.TimeConstant > _longestEpisode ? ResponseKind.Integrating
            : ResponseKind.Settling;

        // An unstable response has no steepest point. Its dead time is the delay line's, and what the window may hold beyond that.
        dead = own.IsUnstable ? dead with { High = dead.High + Model.Window.Delay - 1 } : dead;
        Figure Time(Figure samples) => kind == ResponseKind.None ? Figure.Unknown : samples.Widened(LeastTimeDoubt).Lasting(_sampleTime);
        return new(driver, output, kind, gain, Time(dead), Time(lag), rate)
        {
            Effect = effect,
            PureDelay = Time(Figure.Of(Model.Model.Compact?[output - Model.Window.Drivers].Plants.Select(p => p[driver].DeadTime) ?? [])),
            OverRange = Figure.Of(atLevels.Select(shape => kind == ResponseKind.Integrating ? shape.Rate / _sampleTime : shape.Gain)),
            SettlingTime = (own.DeadTime + own.Rise) * _sampleTime,
            Overshoot = own.Overshoot,
            Undershoot = own.Undershoot,
            Period = own.Period * _sampleTime,
        };
    }
}
