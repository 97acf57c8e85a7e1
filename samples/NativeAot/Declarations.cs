using KoopmanDsl;

namespace NativeAot;

// An inverted pendulum with a torque at its pivot. Only the angle is measured.
[KoopmanSystem(SampleTime = 0.05)]
[State("angle", -1, 1), State("rate", -1, 1), Input("torque", -15, 15), Output("y", -1.5, 1.5)]
public static partial class Pendulum
{
    [Derivative]
    static (double, double) Flow(double angle, double rate, double torque) => (rate, 9.81 * Math.Sin(angle) - 0.5 * rate + torque);

    [Measurement]
    static double Sense(double angle) => angle;
}

[Lifting(typeof(Pendulum), Delay = 2, Degree = 1, Model = SurrogateModel.Linear)]
[SimulatedData(Episodes = 2000, Seed = 1)]
public static partial class Model;

[SosDesign(typeof(Model))]
public sealed partial class Balancer;
