using KoopmanDsl;

namespace Quickstart;

// The equations only make the data and play the plant. The design sees inputs and outputs, never a state.
[KoopmanSystem(SampleTime = 0.1)]
[State("x1", -1.5, 1.5), State("x2", -1.5, 1.5), Input("u", -3, 3), Output("y", -3, 3)]
public static partial class Plant
{
    [Derivative] static (double, double) Flow(double x1, double x2, double u) => (-2 * x1, -x1 * x1 + x2 + u);
    [Measurement] static double Sense(double x1, double x2) => x1 + x2;
}

[Lifting(typeof(Plant), Delay = 2, Degree = 2)]
[SimulatedData(Episodes = 2000, Seed = 1)]
public static partial class Model;

[SosDesign(typeof(Model))]
public sealed partial class Regulator;
