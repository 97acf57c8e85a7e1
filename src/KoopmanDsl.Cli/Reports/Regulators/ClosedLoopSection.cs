using KoopmanDsl.Design;
using KoopmanDsl.Identification;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Simulation;
using KoopmanDsl.Simulation.Equations;
using OxyPlot;
using static KoopmanDsl.Cli.Reports.ReportThresholds;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The law in closed loop: with the simulated plant where there is one, and otherwise with the fitted model.</summary>
internal static class ClosedLoopSection
{
    private const int RunsOfEachKind = 12, Draws = 400, LongestRun = 400, ShortestRun = 30;

    public static Html WithRegion(Subject subject, StoredFile file)
    {
        var controller = new Controller(new(subject.Lifting, file.Law!, null, file.Certificate!));
        PlantEquations? plant = subject.IsSimulated ? new InterpretedPlant(subject.Declared).Equations() : null;
        return Html.Join([RegionSection.Of(subject, controller), Of(subject, controller, plant)]);
    }

    private static Html Of(Subject subject, Controller controller, PlantEquations? plant)
    {
        (List<Run> runs, var random, IReadOnlyList<Sample> data) = ([], new SeededRandom(1), subject.Data.Samples);
        for (int draw = 0; draw < (plant is null ? data.Count : Draws); draw++)
        {
            Respond respond = plant is null
                ? StartModel((WindowPlant)subject.Model, controller, data[(int)random.Uniform(0, data.Count)])
                : StartPlant(plant, controller, random);
            bool isCertified = controller.IsCertified;
            if (runs.Count(run => run.IsCertified == isCertified) < RunsOfEachKind)
            {
                runs.Add(new(isCertified, Close(controller, respond)));
            }
        }

        Signal[] signals = [.. subject.Lifting.Outputs, .. subject.Lifting.Inputs];
        int lastUnsettled = runs.Max(run => Array.FindLastIndex(run.Samples, sample => !IsSettled(signals, sample)));
        int steps = Math.Clamp((int)(ReportThresholds.RunLength * lastUnsettled), ShortestRun, LongestRun);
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
            plant is null
                ? "Simulated on the fitted model without noise, from windows of the data. "
                  + "They show what the law does, and are no test of the model."
                : "Simulated on the declared equations without noise, from random states and inputs. The design never saw those equations.",
            signals.Select(Figure));
    }

    private static bool IsSettled(Signal[] signals, double[] sample) =>
        signals.Zip(sample).All(pair => Math.Abs(pair.Second - pair.First.Nominal) < Settled * (pair.First.Max - pair.First.Min));

    private static double[][] Close(Controller controller, Respond plant) =>
        [.. ClosedLoop.Regulate(plant, controller.Command, controller.Lifting.Inputs.Count, LongestRun).Select(double[] (sample) =>
        {
            Record(controller, sample.Inputs, sample.Response);
            return [.. sample.Response, .. sample.Inputs];
        })];

    /// <summary>Gives the controller the readings that it will command from, and the inputs that led to them.</summary>
    private static void Record(Controller controller, double[] cause, double[] readings)
    {
        if (controller.Lifting.Layout().UsesPresentReading)
        {
            controller.Applied(cause);
        }

        controller.Record(cause, readings);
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
            if (layout.UsesPresentReading)
            {
                plant.Measure(state, input, reading);
            }

            return layout.IsState ? [.. state] : reading;
        }

        for (int sample = 0; sample < layout.OutputDelay; sample++)
        {
            double[] input = random.Uniform(plant.Inputs);
            Record(controller, input, Apply(input));
        }

        return Apply;
    }

    private static Respond StartModel(WindowPlant model, Controller controller, Sample start)
    {
        (LiftingSpec lifting, WindowLayout layout) = (controller.Lifting, controller.Lifting.Layout());
        static double[] Absolute(IEnumerable<double> values, IReadOnlyList<Signal> signals) =>
            [.. values.Zip(signals, (value, signal) => value + signal.Nominal)];
        for (int sample = 0; sample < layout.OutputDelay; sample++)
        {
            // A window that ends at the present does not hold the input that led to its oldest reading, so any will do.
            int cause = sample - (layout.OutputDelay - layout.InputDelay);
            Record(
                controller,
                Absolute(cause < 0 ? start.Input : start.Window.Skip(cause * layout.Inputs), lifting.Inputs),
                Absolute(start.Window.Skip(layout.FirstOutput + (sample * layout.Outputs)), lifting.Outputs));
        }

        return model.From([.. start.Window]);
    }

    /// <summary>Each sample is the outputs, then the inputs.</summary>
    private sealed record Run(bool IsCertified, double[][] Samples);
}
