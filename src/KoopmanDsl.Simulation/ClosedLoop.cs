using KoopmanDsl.Identification.Fitted;

namespace KoopmanDsl.Simulation;

/// <summary>One sample of a controller. The readings are the outputs, then the disturbances. It finds its last inputs in place.</summary>
internal delegate void Control(ReadOnlySpan<double> setPoints, ReadOnlySpan<double> readings, Span<double> inputs);

/// <summary>What holds for a while, with a word for a figure and a clause for a text. A load is added to an input, unmeasured.</summary>
internal sealed record Stage(double[] SetPoints, double[] Loads, double[] Disturbances, string Word = "", string Clause = "");

/// <summary>One sample of a loop: the outputs that the controller read, the inputs that it chose, and the outputs that followed.</summary>
internal readonly record struct LoopSample(Stage Stage, double[] Outputs, double[] Inputs, double[] Response);

/// <summary>Any controller on any plant, in the user's units. A loop runs only as far as its samples are read.</summary>
internal static class ClosedLoop
{
    /// <summary>From a point of the inputs, disturbances and outputs, through a scenario that has a stage for each sample.</summary>
    public static IEnumerable<LoopSample> Run(Respond plant, Control control, double[] start, IEnumerable<Stage> scenario)
    {
        double[]? inputs = null, outputs = null;
        foreach (Stage stage in scenario)
        {
            inputs = (inputs ?? start)[..stage.Loads.Length];
            outputs ??= start[(inputs.Length + stage.Disturbances.Length)..];
            control(stage.SetPoints, [.. outputs, .. stage.Disturbances], inputs);
            double[] drivers = [.. inputs, .. stage.Disturbances];
            for (int input = 0; input < inputs.Length; input++)
            {
                drivers[input] += stage.Loads[input];
            }

            double[] response = plant(drivers);
            yield return new(stage, outputs, inputs, response);
            outputs = response;
        }
    }

    /// <summary>The loop of a regulator, which has no set point. The caller keeps its window.</summary>
    public static IEnumerable<LoopSample> Regulate(Respond plant, Action<Span<double>> law, int inputs, int samples) =>
        Run(plant, (_, _, u) => law(u), new double[inputs], Enumerable.Repeat(new Stage([], new double[inputs], []), samples));
}
