using KoopmanDsl.Design.Tracking;

namespace KoopmanDsl.Benchmarks;

[KoopmanSystem(SampleTime = 0.1)]
[State("x1", -1.5, 1.5), State("x2", -1.5, 1.5), Input("u", -3, 3), Output("y", -3, 3)]
internal static partial class Plant
{
    [Derivative] static (double, double) Flow(double x1, double x2, double u) => (-2 * x1, (-x1 * x1) + x2 + u);
    [Measurement] static double Sense(double x1, double x2) => x1 + x2;
}

[Lifting(typeof(Plant), Delay = 1, Degree = 2), CsvData("../Reference/paper-b.csv", Episode = "episode")]
internal partial struct Size5 : ILifting;

[Lifting(typeof(Plant), Delay = 2, Degree = 2), SimulatedData(Episodes = 2000, Seed = 1)]
internal partial struct Size14 : ILifting;

[Lifting(typeof(Plant), Delay = 2, Degree = 3)]
internal partial struct Size34 : ILifting;

[Lifting(typeof(Plant), Delay = 3, Degree = 3)]
internal partial struct Size83 : ILifting;

[Lifting(typeof(Plant), Delay = 100, Degree = 1)]
internal partial struct Size200 : ILifting;

[Lifting(typeof(Plant), Delay = 10, Degree = 2)]
internal partial struct Size230 : ILifting;

[Lifting(typeof(Plant), Delay = 6, Degree = 3)]
internal partial struct Size454 : ILifting;

[Lifting(typeof(Plant), Delay = 2, RadialBases = 30, Model = SurrogateModel.Linear), SimulatedData(Seed = 1)]
internal partial struct Radial30 : IPredictor;

[Lifting(typeof(Plant), Delay = 2, FourierFeatures = 30, Model = SurrogateModel.Linear), SimulatedData(Seed = 1)]
internal partial struct Fourier30 : IPredictor;

[SosDesign(typeof(Size14))]
internal sealed partial class StructuredRegulator;

[SosDesign(typeof(Size5), Method = DesignMethod.Lifted, AllowRefutedBound = true)]
internal sealed partial class RationalRegulator;

[LqrDesign(typeof(Size5))]
internal sealed partial class BaselineRegulator;

[KoopmanSystem(SampleTime = 1), Input("inflow", 0.2, 1.1), Output("level", 0, 1.2)]
internal static partial class Cone;

[Lifting(typeof(Cone), Automatic = true), CsvData("../../samples/Microcontroller/simulated-log.csv")]
internal static partial class ConeModel;

[TrackingDesign(typeof(ConeModel))]
internal sealed partial class ConeServo;

/// <summary>
/// Generated members, for generic loops. Through a struct the JIT compiles each loop for its own lifting, with direct calls.
/// </summary>
internal interface ILifting
{
    static abstract LiftingSpec Spec { get; }

    static abstract void Lift(ReadOnlySpan<double> xi, Span<double> z);

    static abstract void LiftBatch(ReadOnlySpan<double> xi, Span<double> z);
}

internal interface IPredictor : ILifting
{
    static abstract void Predict(ReadOnlySpan<double> xi, ReadOnlySpan<double> u, Span<double> y);
}
