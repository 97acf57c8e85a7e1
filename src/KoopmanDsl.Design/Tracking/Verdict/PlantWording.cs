using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Designs;
using static KoopmanDsl.Design.Tracking.VerdictThresholds;
using static KoopmanDsl.Identification.Summary.SummaryThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Says what plant was found, path by path, with the range of each figure in brackets.</summary>
/// <param name="plant">The figures.</param>
/// <param name="hasClock">Whether times are in seconds, and not in samples.</param>
internal sealed class PlantWording(PlantSummary plant, bool hasClock)
{
    private string TimeUnit => hasClock ? " s" : " samples";

    /// <summary>A number to so many digits, with no exponent unless it is very large or small.</summary>
    public static string Number(double value, int digits = 3) =>
        Invariant($"{RoundNumbers.Near(value, Math.Abs(value) * Math.Pow(10, 1 - digits)):G9}");

    public string Name(int signal) => plant.Model.Signals[signal].Name;

    /// <summary>Rounded up to two digits.</summary>
    public string Time(double time) => RoundNumbers.Step(time / 10) is > 0 and double step && double.IsFinite(time)
        ? Number(Math.Ceiling((time / step) - 1e-9) * step) + TimeUnit
        : Number(time) + TimeUnit;

    /// <summary>A signal's name and its range in the log, with these words before each end.</summary>
    public string Range(int signal, string from, string to) =>
        Name(signal) + from + Level(signal, plant.Ranges[signal].Low) + to + Level(signal, plant.Ranges[signal].High);

    public IEnumerable<Paragraph> Paragraphs()
    {
        PathFigures[] shown = [.. plant.Paths
            .Where(path => path.Kind != ResponseKind.None || plant.Paths.Count <= MostPaths)
            .OrderByDescending(path => (path.Driver < plant.Model.Window.Inputs, path.Effect)).Take(MostPaths)
            .OrderBy(path => (path.Driver, path.Output))];
        int left = plant.Paths.Count - shown.Length;
        string[] rest = left == 0 ? [] : [Invariant($"The other {left} paths are weaker. The stored file has them, under \"process\".")];
        return shown.Select(Describe).Concat(rest).Select(text => new Paragraph(Paragraph.Plant, text));
    }

    /// <summary>The value and its range, which is rounded outwards to the digits that it supports.</summary>
    private static string Ranged(Figure figure, string unit = "")
    {
        // The ends of a very wide range differ in size, so each is rounded beside itself.
        double Step(double value) =>
            RoundNumbers.Step(Math.Min((figure.High - figure.Low) / 4, Math.Max(Math.Abs(value), Math.Abs(figure.Value)) / 10));
        string End(double value, Func<double, double> round) =>
            Step(value) is > 0 and double step && double.IsFinite(step) ? Number((round(value / step) * step) + 0, 6) : Number(value);
        string range = (double.IsFinite(figure.Low), double.IsFinite(figure.High)) switch
        {
            (true, true) => $"{End(figure.Low, Math.Floor)} to {End(figure.High, Math.Ceiling)}",
            (true, false) => $"at least {End(figure.Low, Math.Floor)}",
            (false, true) => $"{End(figure.High, Math.Ceiling)} or beyond",
            _ => "a guess",
        };
        return $"{End(figure.Value, Math.Round)}{unit} ({range})";
    }

    /// <summary>A value of a signal, to a hundredth of its span in the log.</summary>
    private string Level(int signal, double value) => Invariant($"{RoundNumbers.Near(value, plant.Span(signal) / 100):G12}");

    private string Describe(PathFigures path)
    {
        (string input, string output) = (Name(path.Driver), Name(path.Output));
        string dead = Ranged(path.DeadTime, TimeUnit), lag = Ranged(path.TimeConstant, TimeUnit);
        string speed = $"{Ranged(path.Rate, hasClock ? " a second" : " a sample")} for each unit of {input}";
        return $"From {input} to {output}: " + path.Kind switch
        {
            ResponseKind.Settling =>
                $"gain {Ranged(path.Gain)}, dead time {dead}, time constant {lag}.{Delay(path)}{Habits(path)}{Varying(path, "gain")}",
            ResponseKind.Integrating => $"it ramps by {speed}, after a dead time of {dead}. "
                + $"It does not level off within the log, so it has no gain or time constant to tell.{Delay(path)}{Varying(path, "rate")}",
            ResponseKind.Unstable => $"unstable. Left alone it runs away with the time constant {lag}, after a dead time of {dead}."
                + (path.Gain.Ratio < Curved ? $" Under control it balances at the gain {Ranged(path.Gain)}." : ""),
            ResponseKind.Transient => $"no lasting effect. After a dead time of {dead} it moves by up to {speed}, then returns.",
            _ => "no effect that the log shows.",
        };
    }

    private string Delay(PathFigures path) =>
        plant.Paths.Count == 1 && path.PureDelay.High < path.DeadTime.Low && path.Undershoot < Visible
            ? $" The pure delay is {Ranged(path.PureDelay, TimeUnit)}; the rest of the dead time is small lags."
            : "";

    private string Habits(PathFigures path)
    {
        string wrongWay = path.Undershoot > Visible ? Invariant($" It first moves the wrong way, by {100 * path.Undershoot:F0}%.") : "";
        string rings = path.Period is { } period ? $", and rings with a period of {Time(period)}" : "";
        return wrongWay + (path.Overshoot > Visible ? Invariant($" It overshoots by {100 * path.Overshoot:F0}%{rings}.") : "");
    }

    private string Varying(PathFigures path, string figure)
    {
        (Figure levels, int first) = (path.OverRange, plant.Model.Window.Drivers);
        return levels.Ratio > VaryingGain && double.IsFinite(levels.High - levels.Low)
            ? $" That is at {Name(first)} = {Level(first, plant.Middle[first])}; "
                + $"over the range the {figure} goes from {Number(levels.Low, 2)} to {Number(levels.High, 2)}."
            : "";
    }
}
