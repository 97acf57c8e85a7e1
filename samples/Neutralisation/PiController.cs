namespace Neutralisation;

/// <summary>
/// The rival, tuned with what the design was denied: the true equations and the very run that is scored. Its gains give the least
/// mean error there with the design's own limit, a sensitivity peak of 1.6, at every set point.
/// </summary>
internal sealed class PiController
{
    // In ml/s for one unit of pH, and in seconds.
    private const double Gain = 0.6, IntegralTime = 62;

    private double _integral = 15;

    public double Step(double setPoint, double ph)
    {
        // The integral follows the flow that is applied, so it cannot wind up.
        double flow = Math.Clamp((Gain * (setPoint - ph)) + _integral, 11, 19);
        _integral += (flow - _integral) * Tank.SampleTime / IntegralTime;
        return flow;
    }
}
