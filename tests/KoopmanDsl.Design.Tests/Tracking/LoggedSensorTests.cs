using KoopmanDsl.Design.Tracking;

namespace KoopmanDsl.Design.Tests.Tracking;

public class LoggedSensorTests
{
    private const double Span = 2;

    [Theory]
    [InlineData(1e-2, 12, 1e-2, 1e-2)] // An ordinary sensor.
    [InlineData(1e-3, 12, 1e-3, 1.4e-3)] // A quiet one has the least noise that is assumed.
    [InlineData(1e-4, 12, 1e-4, 3e-4)] // A fine encoder is believed, with a margin.
    [InlineData(0, 12, 1e-4, 5e-3)] // The residuals of a simulation are its model's.
    [InlineData(0, 4, 3e-5, 5e-3)] // Or they are the rounding of its digits.
    public void A_quiet_sensor_is_told_from_a_simulation(double noise, int decimals, double residual, double assumed)
    {
        Random random = new(1);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        double[] readings = [.. Enumerable.Range(0, 2000).Select(k => Math.Round(Math.Sin(k / 17.3) + (noise * Normal()), decimals))];

        Assert.Equal(assumed, LoggedSensor.Of(readings, scale: 1).Noise(residual, Span, stretch: 1), 1e-12);
    }
}
