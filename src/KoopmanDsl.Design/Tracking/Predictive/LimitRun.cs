using KoopmanDsl.Simulation;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A run of a stored controller on its model that presses on one limit.</summary>
/// <param name="Name">Of what is limited.</param>
/// <param name="Values">That, in each sample.</param>
/// <param name="Limits">Where it is to stay.</param>
/// <param name="Account">What was done, and what came of it.</param>
internal sealed record LimitRun(string Name, double[] Values, double[] Limits, string Account)
{
    /// <summary>A load is this share of an input's range, which a plant may meet and an input can still cancel.</summary>
    private const double Load = 0.2;

    /// <summary>
    /// For each limit, the run that comes nearest to it: of steps of each set point to the ends of its range, and of loads.
    /// </summary>
    public static IReadOnlyList<LimitRun> All(Comparison comparison)
    {
        LiftingSpec lifting = comparison.Model.Lifting;
        Lazy<List<LoopSample>[]> runs =
            new(() => [.. Upsets(comparison).Select(upset => Run(comparison, upset)).Where(run => run.Count > 1)]);
        IEnumerable<LimitRun> Nearest(string name, Func<List<LoopSample>, double[]> read, Func<double, double> press, double[] limits) =>
            from run in runs.Value.OrderByDescending(run => read(run).Max(press)).ThenByDescending(run => read(run).Sum(press)).Take(1)
            let values = read(run)
            select new LimitRun(
                name,
                values,
                limits,
                Invariant($"After {run[^1].Stage.Clause}, {name} reaches {values.MaxBy(press):G5}, against a limit of {limits[^1]:G5}."));
        IEnumerable<LimitRun> OfOutput(Signal output, int i) =>
        [
            .. output.KeepAbove is { } low ? Nearest(output.Name, run => [.. run.Select(at => at.Outputs[i])], y => -y, [low]) : [],
            .. output.KeepBelow is { } high ? Nearest(output.Name, run => [.. run.Select(at => at.Outputs[i])], y => y, [high]) : [],
        ];
        IEnumerable<LimitRun> OfInput(Signal input, int i) => input.Rate is null || comparison.Law.Actuators[i].Move is not { } most ? []
            : Nearest(
                $"the move of {input.Name}",
                run => [.. run.Zip(run.Skip(1), (before, after) => Math.Abs(after.Inputs[i] - before.Inputs[i]))],
                move => move,
                [most]);
        return [.. lifting.Outputs.SelectMany(OfOutput), .. lifting.Inputs.SelectMany(OfInput)];
    }

    private static Stage Rest(Comparison comparison)
    {
        (double[] start, int inputs, int drivers) = (Start(comparison), comparison.Law.Window.Inputs, comparison.Law.Window.Drivers);
        return new([.. comparison.Law.Tracked.Select(y => start[drivers + y.Output])], new double[inputs], start[inputs..drivers]);
    }

    /// <summary>The operating point that is furthest inside the limits.</summary>
    private static double[] Start(Comparison comparison)
    {
        double Room(double[] point) => comparison.Model.Signals.Zip(point, (signal, value) =>
            Math.Min(value - signal.KeepAbove ?? double.MaxValue, signal.KeepBelow - value ?? double.MaxValue) / (signal.Max - signal.Min))
                .Min();
        return comparison.Programme.Scenarios.Select(scenario => scenario.Start).MaxBy(Room)!;
    }

    private static IEnumerable<Stage> Upsets(Comparison comparison)
    {
        (Stage rest, LiftingSpec lifting) = (Rest(comparison), comparison.Model.Lifting);
        static double[] With(double[] values, int index, double value) => [.. values.Select((own, i) => i == index ? value : own)];
        IEnumerable<Stage> steps = comparison.Law.Tracked.SelectMany((y, j) => new[] { y.Min, y.Max }.Select(end => rest with
        {
            SetPoints = With(rest.SetPoints, j, end),
            Clause = Invariant($"a step of the set point of {lifting.Outputs[y.Output].Name} to {end:G4}"),
        }));
        IEnumerable<Stage> loads = lifting.Inputs.SelectMany((u, i) => new[] { -Load, Load }.Select(share => rest with
        {
            Loads = With(rest.Loads, i, share * (u.Max - u.Min)),
            Clause = Invariant($"an unmeasured load of {share * (u.Max - u.Min):G4} on {u.Name}"),
        }));
        return steps.Concat(loads);
    }

    private static List<LoopSample> Run(Comparison comparison, Stage upset)
    {
        (double[] start, Programme programme) = (Start(comparison), comparison.Programme);
        IEnumerable<Stage> stages = Enumerable.Repeat(Rest(comparison), programme.Lead).Concat(Enumerable.Repeat(upset, programme.Dwell));
        return [.. ClosedLoop.Run(comparison.Model.AtRest(start), comparison.Controller.TakeOver(start), start, stages)
            .TakeWhile(sample => sample.Outputs.All(double.IsFinite))];
    }
}
