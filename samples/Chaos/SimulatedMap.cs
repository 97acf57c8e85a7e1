namespace Chaos;

/// <summary>Hénon's map with the usual 1.4 and 0.3, measured from its fixed point, with an input added.</summary>
internal readonly record struct SimulatedMap(double Before, double Now)
{
    public SimulatedMap Next(double u) => new(Now, (-1.77 * Now) - (1.4 * Now * Now) + (0.3 * Before) + u);

    /// <summary>This point and all that follow it with no input.</summary>
    public IEnumerable<SimulatedMap> Orbit()
    {
        for (SimulatedMap point = this; ; point = point.Next(0))
        {
            yield return point;
        }
    }
}
