namespace Neutralisation;

/// <summary>One sample of a run: the true pH, and the flow of base that the controller asked for.</summary>
internal readonly record struct Moment(double SetPoint, double Ph, double Flow);

/// <summary>A run on the simulated tank. Each set point is held for two stages, and in the second a load upsets the flow.</summary>
internal sealed record Trial(string Name, Moment[] Moments)
{
    /// <summary>The samples in a stage.</summary>
    public const int Stage = 100;

    private const double Load = 0.4, FlowRange = 8;

    /// <summary>The first is a warm-up, and is not scored.</summary>
    private static readonly double[] SetPoints = [7, 6, 8, 9, 6.5, 5.5, 8.5];

    /// <summary>As a share of the set points' span.</summary>
    public double MeanError => Moments.Average(Error);

    /// <summary>The same in the stages that begin with a step of the set point.</summary>
    public double AfterSetPoints => Moments.Where((_, k) => k / Stage % 2 == 0).Average(Error);

    /// <summary>The same in those that begin with a load.</summary>
    public double AfterLoads => Moments.Where((_, k) => k / Stage % 2 == 1).Average(Error);

    /// <summary>The same in the last fifth of the worst stage.</summary>
    public double SettledError => Ends.Max(end => end.Average(Error));

    /// <summary>The flow's standard deviation there, as a share of its range.</summary>
    public double InputNoise => Ends.Max(end => Deviation([.. end.Select(moment => moment.Flow)])) / FlowRange;

    private IEnumerable<Moment[]> Ends => Moments.Chunk(Stage).Select(stage => stage[^(Stage / 5)..]);

    /// <summary>Closes the loop with a controller that takes a set point and a reading, and gives the flow.</summary>
    public static Trial Run(string name, Func<double, double, double> control)
    {
        var tank = new SimulatedTank(seed: 99);
        var moments = new Moment[2 * Stage * SetPoints.Length];
        for (int k = 0; k < moments.Length; k++)
        {
            double setPoint = SetPoints[k / Stage / 2], flow = control(setPoint, tank.Read());
            moments[k] = new(setPoint, tank.Ph, flow);
            tank.Write(flow + (k / Stage % 4) switch { 1 => Load, 3 => -Load, _ => 0 });
        }

        return new(name, moments[(2 * Stage)..]);
    }

    private static double Error(Moment moment) => Math.Abs(moment.Ph - moment.SetPoint) / (SetPoints.Max() - SetPoints.Min());

    private static double Deviation(double[] values) => Math.Sqrt(values.Average(value => Math.Pow(value - values.Average(), 2)));
}
