namespace KoopmanDsl.Compiled.Tests;

[KoopmanSystem(SampleTime = 0.1)]
[State("x", -1, 1), State("v", -1, 1), Input("u", 3, 11), Output("y", 8.5, 11.5)]
public static partial class Duffing
{
    [Derivative] static (double, double) Flow(double x, double v, double u) => (v, x - (x * x * x) - (0.3 * v) + u - 7);
    [Measurement] static double Sense(double x) => 10 + x;
}

[Lifting(typeof(Duffing), Delay = 2, Degree = 2), SimulatedData(Episodes = 2000, Seed = 1)]
public static partial class DuffingModel;

[SosDesign(typeof(DuffingModel))]
public sealed partial class DuffingRegulator;

[SosDesign(typeof(DuffingModel), UsesPresentReading = true)]
public sealed partial class PromptRegulator;

// A window long enough that the level is evaluated from a table.
[Lifting(typeof(Duffing), Delay = 9, Degree = 1, Model = SurrogateModel.Linear), SimulatedData(Episodes = 500, Seed = 1)]
public static partial class LongModel;

[SosDesign(typeof(LongModel))]
public sealed partial class LongRegulator;

[KoopmanSystem]
[State("x", -1, 1), Input("u", -5, 5)]
public static partial class Square
{
    [Transition] static double Next(double x, double u) => (1.1 * x) + (2 * x * x) + u;
}

[Lifting(typeof(Square), Degree = 2, Coordinates = Coordinates.State), SimulatedData(Episodes = 500, Seed = 1)]
public static partial class SquareModel;

[SosDesign(typeof(SquareModel))]
public sealed partial class SquareRegulator;

[KoopmanSystem]
[State("x", -1, 1), Input("u", -1, 1), Output("y", -2, 2)]
public static partial class Bilinear
{
    [Transition] static double Next(double x, double u) => (1.1 * x) + (0.5 * u) + (0.2 * u * x);
    [Measurement] static double Sense(double x, double u) => Next(x, u);
}

[Lifting(typeof(Bilinear)), SimulatedData(Episodes = 100, Seed = 1)]
public static partial class BilinearModel;

[SosDesign(typeof(BilinearModel), Method = DesignMethod.Lifted, Radius = 1)]
public sealed partial class BilinearRegulator
{
    [Denominator] static double Below(ReadOnlySpan<double> z) => 2 + (z[0] * z[0]) + (3 * z[1] * z[1]);
}

// Each step halves the state and so maps sin 2a to sin a, nearly. The declared bound covers the rest.
[KoopmanSystem]
[State("a", -1, 1), Input("u", -1, 1)]
public static partial class Wave
{
    [Transition] static double Next(double a, double u) => (0.5 * a) + (0.01 * u);
}

[Lifting(typeof(Wave), Coordinates = Coordinates.State, Model = SurrogateModel.Linear), SimulatedData(Episodes = 200, Seed = 1)]
public static partial class WaveModel
{
    [Observable] static double Bend(double a) => Math.Sin(2 * a);
}

[SosDesign(typeof(WaveModel), Method = DesignMethod.Lifted, StateBound = 0.008, InputBound = 0.004)]
public sealed partial class WaveRegulator;
