using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;

namespace KoopmanDsl.Design.Tests;

/// <summary>How a <see cref="TextbookPlant"/> is logged.</summary>
public enum TextbookExperiment
{
    OneStep,
    Brief,
    Full,
}

/// <summary>Holds the figures and the controller that come from a log against the plant that made it.</summary>
internal static class TextbookTrial
{
    public static DataSet Log(TextbookPlant plant, TextbookExperiment experiment, int seed)
    {
        int settling = plant.SettlingTime;
        IEnumerable<double> inputs = experiment == TextbookExperiment.OneStep
            ? Enumerable.Repeat(42.0, settling / 5).Concat(Enumerable.Repeat(58.0, 5 * settling / 4))
            : new InputSequence([new("u", 40, 60)], 1, settling, false, null, seed, isBrief: experiment == TextbookExperiment.Brief)
                .Values().Select(row => row[0]);
        return plant.Log([.. inputs], seed);
    }

    public static PlantSummary Summary(LiftingSpec lifting, DataSet data, double sampleTime = 1)
    {
        var log = ProcessLog.Read(lifting, data, default);
        return new(new ProcessView(lifting, ProcessFit.Run(lifting, log, progress: null, default), null), log, sampleTime, default);
    }

    /// <summary>The gain, the dead time and the time constant that are found, each beside the true one.</summary>
    public static (Figure Found, double True)[] Figures(TextbookPlant plant, DataSet data)
    {
        PathFigures path = Summary(TextbookPlant.Lifting, data).Paths[0];
        (double deadTime, double timeConstant, _) = plant.Figures();
        return [(path.Gain, plant.Gain), (path.DeadTime, deadTime), (path.TimeConstant, timeConstant)];
    }

    public static bool Holds(this (Figure Found, double True) figure) => figure.Found.Low <= figure.True && figure.True <= figure.Found.High;

    /// <summary>The mean error through a step, a load, and the end of each, and the worst mean at the end of a stage. Of the step.</summary>
    public static (double Mean, double Settled) Score(TextbookPlant plant, TrackingController controller) =>
        Score(plant, controller.Step, reading => controller.Record([50], [reading]));

    public static (double Mean, double Settled) Score(TextbookPlant plant, Func<double, double, double> control, Action<double> follow)
    {
        int dwell = 3 * plant.SettlingTime, lead = plant.SettlingTime;
        double step = 4 * plant.Gain;
        double[] errors = new double[4 * dwell];
        (plant with { Wander = 0 }).Run(50, lead + errors.Length, seed: 1, (k, reading, y) =>
        {
            if (k < lead - 2)
            {
                follow(reading);
                return 50;
            }

            // The controller takes over at rest, since it approaches a distant first set point gently.
            if (k < lead)
            {
                return control(40, reading);
            }

            int stage = (k - lead) / dwell;
            double setPoint = stage < 2 ? 40 + step : 40;
            errors[k - lead] = Math.Abs((y - setPoint) / step);
            return Math.Clamp(control(setPoint, reading), 0, 100) - (stage is 1 or 2 ? 3 : 0);
        });
        return (errors.Average(), errors.Chunk(dwell).Max(stage => stage[^(dwell / 5)..].Average()));
    }
}
