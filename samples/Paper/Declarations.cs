using KoopmanDsl;

namespace Paper;

[KoopmanSystem(SampleTime = 0.1)]
[State("x1", -1.5, 1.5), State("x2", -1.5, 1.5), Input("u", -3, 3), Output("y", -3, 3)]
public static partial class Plant
{
    [Derivative] static (double, double) Flow(double x1, double x2, double u) => (-2 * x1, -x1 * x1 + x2 + u);
    [Measurement] static double Sense(double x1, double x2) => x1 + x2;
}

// The four prediction settings. They declare no data, because the experiment fits each as bilinear and as linear.
[Lifting(typeof(Plant), Delay = 100, Degree = 1)]
public static partial class Delay100Degree1;

[Lifting(typeof(Plant), Delay = 3, Degree = 2)]
public static partial class Delay3Degree2;

[Lifting(typeof(Plant), Delay = 10, Degree = 2)]
public static partial class Delay10Degree2;

[Lifting(typeof(Plant), Delay = 6, Degree = 3)]
public static partial class Delay6Degree3;

// The closed-loop experiment as published. Its program is infeasible on most data sets; this simulated log is one of the others.
[Lifting(typeof(Plant), Delay = 1, Degree = 2)]
[CsvData("feasible.csv", Episode = "episode", Noise = 0)]
public static partial class PublishedModel;

[SosDesign(typeof(PublishedModel), Method = DesignMethod.Lifted, StateBound = 1e-4, InputBound = 1e-4, AllowRefutedBound = true)]
public sealed partial class PublishedRegulator;

[LqrDesign(typeof(PublishedModel))]
public sealed partial class LqrRegulator;

// The same plant with a window that determines its state, under the default method.
[Lifting(typeof(Plant), Delay = 2, Degree = 2)]
[SimulatedData(Episodes = 2000, Seed = 1)]
public static partial class StructuredModel;

[SosDesign(typeof(StructuredModel))]
public sealed partial class StructuredRegulator;
