using System.Numerics;

namespace KoopmanDsl.Testing;

/// <summary>The PID of the textbooks, in the standard and positional form, with backward differences and back-calculation.</summary>
/// <param name="Kp">The gain.</param>
/// <param name="Ti">The integral time.</param>
/// <param name="Td">The derivative time.</param>
/// <param name="Tf">The time of the derivative's filter.</param>
/// <param name="B">The set point's weight.</param>
public sealed record TextbookPid(double Kp, double Ti, double Td, double Tf, double B)
{
    /// <summary>The time in which the integral follows an input that is at its limit.</summary>
    public double Tracking { get; init; } = B * Ti;

    /// <summary>The response of the input to a fall of the reading.</summary>
    public Complex Feedback(Complex s) => Kp * (1 + (1 / (Ti * s)) + (Td * s / (1 + (Tf * s))));

    /// <summary>A controller from the set point and the reading to the input, which takes over a plant at rest.</summary>
    public Func<double, double, double> Start(double sampleTime, double low, double high, double input, double reading)
    {
        (double integral, double derivative, double before) = (input - (Kp * (B - 1) * reading), 0, reading);
        return (r, y) =>
        {
            integral += Kp * sampleTime / Ti * (r - y);
            (derivative, before) = (((Tf * derivative) - (Kp * Td * (y - before))) / (Tf + sampleTime), y);
            double demand = (Kp * ((B * r) - y)) + integral + derivative, u = Math.Clamp(demand, low, high);
            integral += (u - demand) * sampleTime / (Tracking + sampleTime);
            return u;
        };
    }
}
