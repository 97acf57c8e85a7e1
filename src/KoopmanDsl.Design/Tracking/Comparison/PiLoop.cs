using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Simulation;

namespace KoopmanDsl.Design.Tracking;

/// <summary>u = clamp(K·e + I) and I⁺ = I + (u − I)/Tᵢ. The integral follows the input that was applied, so it cannot wind up.</summary>
/// <param name="Input">The input that serves this loop's set point.</param>
/// <param name="Gain">K, in the user's units.</param>
/// <param name="IntegralTime">Tᵢ, in samples. It is at least 1, which is pure integral action.</param>
internal readonly record struct PiLoop(int Input, double Gain, double IntegralTime)
{
    /// <summary>One loop for each set point, taking over at rest. An input with no loop stays where it is.</summary>
    public static Control Start(PiLoop[] loops, TrackingLaw law, double[] rest)
    {
        double[] integrals = [.. loops.Select(loop => rest[loop.Input])];
        return (setPoints, readings, u) =>
        {
            for (int j = 0; j < loops.Length; j++)
            {
                (int input, double gain, double time) = loops[j];
                double error = setPoints[j] - readings[law.Tracked[j].Output];
                u[input] = Math.Clamp((gain * error) + integrals[j], law.Actuators[input].Min, law.Actuators[input].Max);
                integrals[j] += (u[input] - integrals[j]) / time;
            }
        };
    }
}
