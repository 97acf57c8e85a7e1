using KoopmanDsl.Identification.Liftings;

namespace KoopmanDsl.Design.Tests;

/// <summary>Simulated plants, written out by hand so that they owe nothing to the generator.</summary>
internal static class TruePlants
{
    public static PlantEquations Paper { get; } =
        Continuous(0.1, [1.5, 1.5], [3], [3], (x, u) => [-2 * x[0], (-x[0] * x[0]) + x[1] + u[0]], x => [x[0] + x[1]]);

    public static PlantEquations Named(string name) => name switch
    {
        "paper" => Paper,
        "pendulum" => Oscillator(0.05, 15, (x, v) => (9.81 * Math.Sin(x)) - (0.5 * v)),
        "van der Pol" => Oscillator(0.1, 4, (x, v) => ((1 - (x * x)) * v) - x),
        "Duffing" => Oscillator(0.1, 4, (x, v) => x - (x * x * x) - (0.3 * v)),
        "two pendulums" => Continuous(
            0.05,
            [1, 1, 1, 1],
            [15, 15],
            [1.5, 1.5],
            (x, u) =>
            [
                x[1], (9.81 * Math.Sin(x[0])) - (0.5 * x[1]) + (2 * (x[2] - x[0])) + u[0],
                x[3], (6 * Math.Sin(x[2])) - (0.3 * x[3]) + (2 * (x[0] - x[2])) + u[1] + (0.3 * u[0]),
            ],
            x => [x[0], x[2]]),
        "pendulum and lag" => Continuous(
            0.1,
            [1, 1, 1],
            [15, 3],
            [1.5, 1.5],
            (x, u) => [x[1], (4 * Math.Sin(x[0])) - (0.5 * x[1]) + x[2] + u[0], (0.5 * x[2]) + (0.3 * x[0] * x[2]) + u[1]],
            x => [x[0], x[2]]),
        "steep" => Map([1.5], 10, 2, (x, u) => [x[0] + (2 * x[0] * x[0] * x[0]) + u]),
        "Hénon" => Map([1.2, 1.2], 12, 2.5, (x, u) => [(-1.77 * x[0]) - (1.4 * x[0] * x[0]) + (0.3 * x[1]) + u, x[0]]),
        "wide pendulum" => Continuous(0.05, [2.5, 2], [40], [2.5], (x, u) => [x[1], (20 * Math.Sin(x[0])) + u[0]], x => [x[0]]),
        "cubic spring" => Continuous(0.05, [1.2, 1.5], [30], [1.2], (x, u) => [x[1], (10 * x[0] * x[0] * x[0]) + u[0]], x => [x[0]]),
        _ => throw new ArgumentException(name),
    };

    /// <summary>x⁺ = f(x, u) with y = x.</summary>
    public static PlantEquations FirstOrder(Func<double, double, double> step, double inputBound = 1, double outputBound = 2) =>
        new(
            Signals("x", [1]), Signals("u", [inputBound]), Signals("y", [outputBound]),
            (x, u) => x[0] = step(x[0], u[0]),
            (x, _, y) => y[0] = x[0]);

    /// <summary>x⁺ = f(x, u), of which the first state is measured.</summary>
    public static PlantEquations Map(double[] states, double inputBound, double outputBound, Func<double[], double, double[]> step) =>
        new(
            Signals("x", states), Signals("u", [inputBound]), Signals("y", [outputBound]),
            (x, u) => step(x.ToArray(), u[0]).CopyTo(x),
            (x, _, y) => y[0] = x[0]);

    public static LiftingSpec Lifting(this PlantEquations plant, int delay, int degree, SurrogateModel model = SurrogateModel.Bilinear) =>
        new(plant.Inputs, plant.Outputs) { Delay = delay, Degree = degree, Model = model };

    /// <summary>Starts as an episode does, from a uniform state and L uniform inputs, all shrunk by a factor. Returns the state.</summary>
    /// <remarks>A controller that uses the present reading has a full window a sample sooner, and chooses the last input itself.</remarks>
    public static double[] Start(
        this PlantEquations plant, Controller controller, int delay, Random random, double shrink = 1, double noise = 0)
    {
        double[] Draw(IReadOnlyList<Signal> signals) =>
            [.. signals.Select(s => s.Nominal + (shrink * (s.Min - s.Nominal + (random.NextDouble() * (s.Max - s.Min)))))];
        double[] state = Draw(plant.States);
        controller.Reset();
        for (int k = 0; k < delay; k++)
        {
            if (k == delay - 1 && controller.Lifting.Layout().UsesPresentReading)
            {
                plant.Close(controller, state, random, noise);
            }
            else
            {
                double[] input = Draw(plant.Inputs);
                controller.Record(input, plant.Read(state, input, random, noise));
                plant.Step(state, input);
            }
        }

        return state;
    }

    /// <summary>One sample of the closed loop. Returns the input.</summary>
    public static double[] Close(this PlantEquations plant, Controller controller, double[] state, Random random = null, double noise = 0)
    {
        double[] input = new double[plant.Inputs.Count];
        if (controller.Lifting.Layout().UsesPresentReading)
        {
            controller.Step(plant.Read(state, input, random, noise), input);
        }
        else
        {
            controller.Command(input);
            controller.Record(input, plant.Read(state, input, random, noise));
        }

        plant.Step(state, input);
        return input;
    }

    private static double[] Read(this PlantEquations plant, double[] state, double[] input, Random random, double noise)
    {
        double[] output = new double[plant.Outputs.Count];
        plant.Measure(state, input, output);
        return noise == 0 ? output : [.. output.Select(y => y + (noise * ((2 * random.NextDouble()) - 1)))];
    }

    private static PlantEquations Oscillator(double sampleTime, double inputBound, Func<double, double, double> force) =>
        Continuous(sampleTime, [1, 1], [inputBound], [1.5], (x, u) => [x[1], force(x[0], x[1]) + u[0]], x => [x[0]]);

    private static Signal[] Signals(string name, double[] bounds) =>
        [.. bounds.Select((b, i) => new Signal(bounds.Length == 1 ? name : $"{name}{i + 1}", -b, b))];

    private static PlantEquations Continuous(
        double h, double[] states, double[] inputs, double[] outputs,
        Func<double[], double[], double[]> flow, Func<double[], double[]> sense)
    {
        void RungeKutta(Span<double> state, ReadOnlySpan<double> input)
        {
            double[] x = state.ToArray(), u = input.ToArray();
            double[] Slope(double[] along, double time) => flow([.. x.Zip(along, (a, b) => a + (time * b))], u);
            double[] k1 = flow(x, u), k2 = Slope(k1, h / 2), k3 = Slope(k2, h / 2), k4 = Slope(k3, h);
            for (int i = 0; i < x.Length; i++)
            {
                state[i] += h / 6 * (k1[i] + (2 * k2[i]) + (2 * k3[i]) + k4[i]);
            }
        }

        return new(
            Signals("x", states), Signals("u", inputs), Signals("y", outputs), RungeKutta, (x, _, y) => sense(x.ToArray()).CopyTo(y));
    }
}
