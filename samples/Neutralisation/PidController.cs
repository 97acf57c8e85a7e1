namespace Neutralisation;

/// <summary>
/// The rival, tuned with what the design was denied: the true equations and the very run that is scored. Its settings give the least
/// mean error there with the design's own limits, a sensitivity peak of 1.6 and an input noise of 2 %, at every set point.
/// </summary>
internal sealed class PidController
{
    // In ml/s for one unit of pH, and in seconds. The sensor is quiet enough for the derivative to need no filter.
    private const double Gain = 0.6364, IntegralTime = 38.43, DerivativeTime = 9.58, TrackingTime = 633;

    private double _integral = 15;
    private double? _before;

    public double Step(double setPoint, double ph)
    {
        double error = setPoint - ph, slope = (ph - (_before ?? ph)) / Tank.SampleTime;
        _integral += Gain * error * Tank.SampleTime / IntegralTime;
        double demand = (Gain * (error - (DerivativeTime * slope))) + _integral, flow = Math.Clamp(demand, 11, 19);

        // At a limit the integral is drawn back towards the flow that is applied.
        _integral += (flow - demand) * Tank.SampleTime / (TrackingTime + Tank.SampleTime);
        _before = ph;
        return flow;
    }
}
