using KoopmanDsl.Identification.Summary;
using static KoopmanDsl.Design.Tracking.VerdictThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Words the one experiment that would lift a doubt, with the plant's own signals and times.</summary>
/// <param name="plant">The figures.</param>
/// <param name="words">Their wording.</param>
/// <param name="tracked">The outputs that have a set point, among all signals.</param>
/// <param name="sampleTime">In the unit of the figures.</param>
internal sealed class NextExperiment(PlantSummary plant, PlantWording words, int[] tracked, double sampleTime)
{
    private readonly PathFigures[] _mains = [.. tracked.Select(plant.MainPath)];

    private double Settling => _mains.Max(main => main.SettlingTime);

    /// <param name="doubts">The foremost first.</param>
    /// <param name="loopSettling">How long the loop takes after a small step.</param>
    /// <param name="hasWarnings">Whether the certificate has any. Each names its own cure.</param>
    public string For(Doubt[] doubts, double loopSettling, bool hasWarnings)
    {
        if (doubts.FirstOrDefault(each => each.Remedy != Remedy.None) is not { } doubt)
        {
            return (hasWarnings ? "See to the warnings. " : "No further experiment is called for. ")
                + $"On the plant, make a small step of the set point first: it should settle in {words.Time(loopSettling)} or less.";
        }

        if (_mains.Any(main => main.NeedsFeedback))
        {
            return "Keep the plant under a controller, and log a few steps of its set point. "
                + Excite("--short --set-points ", tracked, loopSettling + _mains.Max(Crossing));
        }

        PathFigures path = doubt.Path ?? _mains.MaxBy(main => main.TimeConstant.Value)!;
        (string input, string output) = (words.Name(path.Driver), words.Name(path.Output));
        int[] inputs = [.. Enumerable.Range(0, plant.Model.Window.Inputs)];
        double longHold = Math.Max(LongHold * Settling, Math.Min(2 * plant.Duration, LongestHold * Settling));
        return doubt.Remedy switch
        {
            Remedy.Quieter => $"Find what else moves {output}, such as a load or the ambient. Record again with it held still, "
                + "or log it too and declare it as a disturbance.",
            _ when _mains.Any(main => main.Kind != ResponseKind.Settling) =>
                $"From rest, make one large step of {input}, and hold it until {output} has stopped moving.",
            Remedy.LongerStep => $"From rest, make one step of {input} and hold it for {words.Time(longHold)}, "
                + $"long after {output} seems to have settled. Then tune on both logs.",
            Remedy.LargerStep => $"Let {output} rest, then make one sharp step of {input}, as large as is safe. "
                + $"Log from before the step until {words.Time(Settling)} after it. Then tune on both logs.",
            _ when doubt.Remedy == Remedy.ManySteps || _mains.Any(main => main.OverRange.Ratio > Curved) =>
                $"Log steps to many levels. {Excite("", inputs, Settling)}",
            _ => $"Log a few steps up and down. {Excite("--short ", inputs, Settling)}",
        };
    }

    /// <summary>How long an output that ramps takes to cross its span, with half of the input's room to one side.</summary>
    private double Crossing(PathFigures path)
    {
        Signal input = plant.Model.Signals[path.Driver];
        double speed = Math.Abs(path.Rate.Value) * (input.Max - input.Min) / 4;
        return path.Kind == ResponseKind.Integrating ? plant.Span(path.Output) / speed : 0;
    }

    private string Excite(string flags, int[] signals, double settling) =>
        "Set the limits to the range in which it will work, as far as that is safe to hold: "
        + $"koopman excite {flags}--limits {string.Join(',', signals.Select(signal => words.Range(signal, "=", ":")))} "
        + $"--sample-time {PlantWording.Number(sampleTime, 6)} --settling-time {PlantWording.Number(Math.Max(settling, sampleTime), 2)}";
}
