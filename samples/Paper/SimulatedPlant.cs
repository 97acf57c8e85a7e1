using KoopmanDsl;
using KoopmanDsl.Design;

namespace Paper;

/// <summary>One run of the plant, from a uniform state.</summary>
internal sealed class SimulatedPlant(Random random)
{
    private static readonly Signal[] States = [new("x1", -1.5, 1.5), new("x2", -1.5, 1.5)];

    private readonly double[] _state = [.. States.Select(state => Draw(random, state))];

    public double StateNorm => double.Hypot(_state[0], _state[1]);

    /// <summary>The paper's data: d = 100 trajectories, each one sample longer than the window.</summary>
    public static DataSet Data(LiftingSpec lifting, int seed) =>
        new PlantEquations(States, lifting.Inputs, lifting.Outputs, Plant.Step, Plant.Measure).Simulate(100, lifting.Delay + 1, seed);

    public double RandomInput() => Draw(random, PublishedModel.Spec.Inputs[0]);

    /// <summary>The plant has no feedthrough, so the reading does not wait for the input.</summary>
    public double Read()
    {
        Span<double> y = [0];
        Plant.Measure(_state, [0], y);
        return y[0];
    }

    public void Apply(double u) => Plant.Step(_state, [u]);

    /// <summary>Runs on under uniform inputs.</summary>
    public (double U, double Y)[] Excite(int samples) =>
    [
        .. Enumerable.Range(0, samples).Select(_ =>
        {
            (double u, double y) = (RandomInput(), Read());
            Apply(u);
            return (u, y);
        }),
    ];

    private static double Draw(Random random, Signal signal) => signal.Min + (random.NextDouble() * (signal.Max - signal.Min));
}
