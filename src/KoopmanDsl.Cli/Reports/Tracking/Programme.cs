using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Cli.Reports;

/// <summary>One sample of a controller. The readings are the outputs, then the disturbances.</summary>
internal delegate void Control(ReadOnlySpan<double> setPoints, ReadOnlySpan<double> readings, Span<double> inputs);

/// <summary>What holds for a while: a word for a figure, a clause for the text, and the values in the user's units.</summary>
internal sealed record Stage(string Word, string Clause, double[] SetPoints, double[] Loads, double[] Disturbances);

/// <summary>A run from rest at an operating point.</summary>
/// <param name="Start">Each input, disturbance and output.</param>
/// <param name="Stepped">The same, at rest at the new set points.</param>
/// <param name="Stages">Each keeps what those before it did.</param>
internal sealed record Scenario(double[] Start, double[] Stepped, IReadOnlyList<Stage> Stages);

/// <summary>Scenarios that every controller is given alike, on the nonlinear model and without noise.</summary>
/// <param name="model">It stands for the plant.</param>
/// <param name="law">It tells which outputs have set points.</param>
/// <param name="scenarios">At least one.</param>
/// <param name="dwell">The samples in a stage.</param>
internal sealed class Programme(ProcessView model, TrackingLaw law, IReadOnlyList<Scenario> scenarios, int dwell)
{
    private readonly ProcessPredictor _plant = model.Predictor();
    private readonly int[] _tracked = [.. law.Tracked.Select(tracked => tracked.Output)];

    private readonly double[] _spans = [.. law.Tracked.Select((tracked, j) =>
    {
        double[] points =
            [.. scenarios.SelectMany(t => t.Stages.Select(s => s.SetPoints[j]).Append(t.Start[law.Window.Drivers + tracked.Output]))];
        return points.Max() > points.Min() ? points.Max() - points.Min() : law.Window.Signals[law.Window.Drivers + tracked.Output].Scale;
    })];

    public IReadOnlyList<Scenario> Scenarios => scenarios;

    public int Dwell => dwell;

    /// <summary>The samples at rest before the first stage.</summary>
    public int Lead { get; } = Math.Max(dwell / 5, 2);

    /// <summary>The samples that count towards the mean error.</summary>
    public int Samples { get; } = dwell * scenarios.Sum(scenario => scenario.Stages.Count);

    /// <summary>The mean error over all stages and set points, as a share of the set points' span. Infinite if the model is lost.</summary>
    /// <param name="start">Makes a controller that takes over at a point of rest.</param>
    /// <param name="record">Is given each sample's scenario, and its inputs, disturbances, outputs and set points.</param>
    public double Run(Func<double[], Control> start, Action<int, double[]>? record = null) =>
        scenarios.Select((scenario, i) => Run(scenario, start(scenario.Start), record is null ? null : row => record(i, row)))
            .Sum() / Samples / _tracked.Length;

    private double Run(Scenario scenario, Control control, Action<double[]>? record)
    {
        (int m, int drivers) = (law.Window.Inputs, law.Window.Drivers);
        double[] applied = scenario.Start[..drivers], u = scenario.Start[..m], y = scenario.Start[drivers..];
        double[] readings = new double[scenario.Start.Length - m];
        Stage rest =
            new("", "", [.. _tracked.Select(output => scenario.Start[drivers + output])], new double[m], scenario.Start[m..drivers]);
        double total = 0;
        _plant.Reset();
        for (int k = -Lead; k < dwell * scenario.Stages.Count; k++)
        {
            Stage stage = k < 0 ? rest : scenario.Stages[k / dwell];
            y.CopyTo(readings, 0);
            stage.Disturbances.CopyTo(readings, y.Length);
            stage.Disturbances.CopyTo(applied, m);
            control(stage.SetPoints, readings, u);
            record?.Invoke([.. u, .. stage.Disturbances, .. y, .. stage.SetPoints]);
            for (int j = 0; j < _tracked.Length; j++)
            {
                total += Math.Abs(y[_tracked[j]] - stage.SetPoints[j]) / _spans[j];
            }

            if (!(total < 100.0 * Samples))
            {
                return double.PositiveInfinity;
            }

            for (int i = 0; i < m; i++)
            {
                applied[i] = u[i] + stage.Loads[i];
            }

            y = _plant.Step(applied, y);
        }

        return total;
    }
}
