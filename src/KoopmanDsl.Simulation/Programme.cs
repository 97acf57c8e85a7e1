using KoopmanDsl.Identification.Fitted;
using static KoopmanDsl.Simulation.SimulationThresholds;

namespace KoopmanDsl.Simulation;

/// <summary>A run from rest at an operating point.</summary>
/// <param name="Start">Each input, disturbance and output.</param>
/// <param name="Stepped">The same, at rest at the new set points.</param>
/// <param name="Stages">Each keeps what those before it did.</param>
internal sealed record Scenario(double[] Start, double[] Stepped, IReadOnlyList<Stage> Stages);

/// <summary>What a controller did in each scenario, and its mean error as a share of the set points' span: infinite if lost.</summary>
internal sealed record Responses(double Error, List<LoopSample>[] Scenarios)
{
    /// <summary>The mean error in the stages that begin with a step of a set point.</summary>
    public double AfterSetPoints { get; init; }

    /// <summary>That in the stages that begin with an unmeasured load.</summary>
    public double AfterLoads { get; init; }
}

/// <summary>Scenarios that every controller is given alike, without noise.</summary>
/// <param name="plant">The plant.</param>
/// <param name="tracked">The signal of each set point.</param>
/// <param name="scenarios">At least one.</param>
/// <param name="dwell">The samples in a stage.</param>
internal sealed class Programme(IPlant plant, int[] tracked, IReadOnlyList<Scenario> scenarios, int dwell)
{
    private readonly int _inputs = scenarios[0].Stages[0].Loads.Length;

    public IReadOnlyList<Scenario> Scenarios => scenarios;

    public int Dwell => dwell;

    /// <summary>The samples at rest before the first stage.</summary>
    public int Lead { get; } = Math.Max(dwell / 5, 2);

    /// <summary>The samples that count towards the mean error.</summary>
    public int Samples { get; } = dwell * scenarios.Sum(scenario => scenario.Stages.Count);

    private int Drivers => _inputs + scenarios[0].Stages[0].Disturbances.Length;

    private double[] Spans => field ??= [.. tracked.Select(Span)];

    /// <param name="takeOver">Makes a controller that takes over at a point of rest.</param>
    public Responses Run(Func<double[], Control> takeOver)
    {
        List<LoopSample>[] runs = [.. scenarios.Select(_ => new List<LoopSample>())];
        double total = scenarios.Zip(runs, (scenario, run) => SummedError(scenario, takeOver(scenario.Start), run)).Sum();
        double After(Func<Stage, double[]> part) => !double.IsFinite(total) ? total : runs
            .SelectMany(run => run.Skip(Lead).Chunk(dwell).Where((stage, i) => !part(stage[0].Stage).SequenceEqual(part(Before(run, i)))))
            .SelectMany(stage => stage.Select(sample => Spans.Select((span, setPoint) => Error(sample, setPoint) / span).Average()))
            .DefaultIfEmpty(double.NaN).Average();
        Stage Before(List<LoopSample> run, int stage) => run[Lead + (stage * dwell) - 1].Stage;
        return new(total / Samples / tracked.Length, runs)
        {
            AfterSetPoints = After(stage => stage.SetPoints),
            AfterLoads = After(stage => stage.Loads),
        };
    }

    /// <summary>Whether each error ends each stage small beside its peak there, or beside the largest of the run.</summary>
    public bool HasSettled(List<LoopSample> run) => Enumerable.Range(0, tracked.Length).All(setPoint =>
    {
        double[] errors = [.. run.Skip(Lead).Select(sample => Error(sample, setPoint))];
        double floor = SettledBesideRun * errors.DefaultIfEmpty().Max();
        return errors.Chunk(dwell).All(stage => stage[(4 * stage.Length / 5)..].Max() <= (SettledBesideStage * stage.Max()) + floor);
    });

    private double Error(LoopSample sample, int setPoint) =>
        Math.Abs(sample.Outputs[tracked[setPoint] - Drivers] - sample.Stage.SetPoints[setPoint]);

    private double Span(int signal, int setPoint)
    {
        double[] points = [.. scenarios.SelectMany(run => run.Stages.Select(stage => stage.SetPoints[setPoint]).Append(run.Start[signal]))];
        return points.Max() > points.Min() ? points.Max() - points.Min() : plant.ToUser(signal, 1) - plant.ToUser(signal, 0);
    }

    private double SummedError(Scenario scenario, Control control, List<LoopSample> run)
    {
        Stage rest = new([.. tracked.Select(signal => scenario.Start[signal])], new double[_inputs], scenario.Start[_inputs..Drivers]);
        IEnumerable<Stage> stages = Enumerable.Repeat(rest, Lead).Concat(scenario.Stages.SelectMany(s => Enumerable.Repeat(s, dwell)));
        double total = 0;
        foreach (LoopSample sample in ClosedLoop.Run(plant.AtRest(scenario.Start), control, scenario.Start, stages))
        {
            run.Add(sample);
            for (int setPoint = 0; setPoint < tracked.Length; setPoint++)
            {
                total += Error(sample, setPoint) / Spans[setPoint];
            }

            if (!(total < LostError * Samples))
            {
                return double.PositiveInfinity;
            }
        }

        return total;
    }
}
