using KoopmanDsl.Design;
using KoopmanDsl.Identification;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The law in closed loop: with the simulated plant where there is one, and otherwise with the fitted model.</summary>
internal static class ClosedLoopSection
{
    private const int RunsOfEachKind = 12, Draws = 400, LongestRun = 400, ShortestRun = 30;

    /// <summary>Applies an input and gives the reading that enters the window next, in the user's units.</summary>
    private delegate double[] Respond(double[] input);

    public static Html Of(Subject subject, Controller controller)
    {
        List<Run> runs = [];
        var random = new SeededRandom(1);
        for (int draw = 0; draw < (subject.Plant is null ? subject.Data.Samples.Count : Draws); draw++)
        {
            Respond respond = subject.Plant is { } plant
                ? StartPlant(plant, controller, random)
                : StartModel(subject.Model, controller, subject.Data.Samples[(int)random.Uniform(0, subject.Data.Samples.Count)]);
            bool isCertified = controller.IsCertified;
            if (runs.Count(run => run.IsCertified == isCertified) < RunsOfEachKind)
            {
                runs.Add(new(isCertified, Close(controller, respond)));
            }
        }

        Signal[] signals = [.. subject.Lifting.Outputs, .. subject.Lifting.Inputs];
        int steps = Math.Clamp(
            (int)(1.3 * runs.Max(run => Array.FindLastIndex(run.Samples, sample => !IsSettled(signals, sample)))), ShortestRun, LongestRun);
        Html Figure(Signal signal, int index) => runs.OrderBy(run => run.IsCertified)
            .Aggregate(
                new Chart(subject.Clock.Over(steps), new(signal.Name, [signal.Min, signal.Max])),
                (chart, run) => chart.Line(
                    run.IsCertified ? "from inside the region" : "with no guarantee",
                    OxyColor.FromAColor(190, run.IsCertified ? Chart.Blue : Chart.Grey),
                    run.Samples.Take(steps).Select((sample, step) => (subject.Clock.At(step), sample[index])),
                    thickness: 1))
            .Figure($"loop{index}", $"{signal.Name} over its declared range.");
        return ReportPage.Section(
            "closed-loop",
            "Closed-loop runs",
            subject.Plant is null
                ? "Simulated on the fitted model without noise, from windows of the data. "
                  + "They show what the law does, and are no test of the model."
                : "Simulated on the declared equations without noise, from random states and inputs. The design never saw those equations.",
            signals.Select(Figure));
    }

    private static bool IsSettled(Signal[] signals, double[] sample) =>
        signals.Zip(sample).All(pair => Math.Abs(pair.Second - pair.First.Nominal) < 0.005 * (pair.First.Max - pair.First.Min));

    private static double[][] Close(Controller controller, Respond respond)
    {
        double[][] samples = new double[LongestRun][];
        for (int step = 0; step < LongestRun; step++)
        {
            double[] input = new double[controller.Lifting.Inputs.Count];
            controller.Command(input);
            double[] reading = respond(input);
            controller.Record(input, reading);
            samples[step] = [.. reading, .. input];
        }

        return samples;
    }

    private static Respond StartPlant(PlantEquations plant, Controller controller, SeededRandom random)
    {
        WindowLayout layout = controller.Lifting.Layout();
        double[] state = random.Uniform(plant.States);
        double[] Apply(double[] input)
        {
            double[] reading = new double[layout.Outputs];
            plant.Measure(state, input, reading);
            plant.Step(state, input);
            return layout.IsState ? [.. state] : reading;
        }

        for (int sample = 0; sample < layout.OutputDelay; sample++)
        {
            double[] input = random.Uniform(plant.Inputs);
            controller.Record(input, Apply(input));
        }

        return Apply;
    }

    private static Respond StartModel(IFittedModel model, Controller controller, Sample start)
    {
        (LiftingSpec lifting, WindowLayout layout) = (controller.Lifting, controller.Lifting.Layout());
        static double[] Offset(IEnumerable<double> values, IReadOnlyList<Signal> signals, int sign) =>
            [.. values.Zip(signals, (value, signal) => value + (sign * signal.Nominal))];
        double[] window = start.Window;
        for (int sample = 0; sample < layout.OutputDelay; sample++)
        {
            controller.Record(
                Offset(layout.IsState ? start.Input : window.Skip(sample * layout.Inputs), lifting.Inputs, 1),
                Offset(window.Skip(layout.FirstOutput + (sample * layout.Outputs)), lifting.Outputs, 1));
        }

        ModelStep step = model.Start(window);
        return input => Offset(step(Offset(input, lifting.Inputs, -1), null), lifting.Outputs, 1);
    }

    /// <summary>Each sample is the outputs, then the inputs.</summary>
    private sealed record Run(bool IsCertified, double[][] Samples);
}
