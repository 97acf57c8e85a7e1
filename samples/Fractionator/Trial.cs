namespace Fractionator;

/// <summary>One sample of a run: the set points, the true outputs, and the commands.</summary>
internal sealed record Moment(double[] SetPoints, double[] Outputs, double[] Inputs);

/// <summary>
/// The controller on the simulated column, through a measured upset, a hidden one, new set points, and both upsets reversed.
/// </summary>
internal static class Trial
{
    public const int Stage = 200;

    /// <summary>The sensors' noise is uniform within ± this.</summary>
    private const double Noise = 0.009;

    private static readonly (double[] SetPoints, double Reflux, double Hidden)[] Stages =
        [([0, 0], 0, 0), ([0, 0], 0.5, 0), ([0, 0], 0.5, 0.5), ([0.2, -0.1], 0.5, 0.5), ([0.2, -0.1], -0.5, -0.5)];

    public static Moment[] Run()
    {
        (Servo servo, SimulatedColumn column, Random random) = (new(), new(), new(1));
        List<Moment> moments = [];
        foreach ((double[] setPoints, double reflux, double hidden) in Stages.SelectMany(stage => Enumerable.Repeat(stage, Stage)))
        {
            double[] readings = [.. column.Outputs.Select(y => y + (Noise * ((2 * random.NextDouble()) - 1))), reflux], u = new double[3];
            servo.Step(setPoints, readings, u);
            moments.Add(new(setPoints, column.Outputs, u));
            column.Step([.. u, reflux, hidden]);
        }

        return [.. moments];
    }
}
