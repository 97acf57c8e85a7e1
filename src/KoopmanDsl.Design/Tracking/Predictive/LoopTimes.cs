using KoopmanDsl.Model.Designs.Tracking;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The times by which a predictive layer is sized, in samples.</summary>
/// <param name="Slowest">That in which the loop settles, gets over a load, and can take each input across its range.</param>
/// <param name="Horizon">That after which nothing new happens.</param>
/// <param name="Planned">As much of it as a plan can cover, which is less only for an unstable plant.</param>
internal sealed record LoopTimes(double Slowest, int Horizon, int Planned)
{
    public static LoopTimes Of(TrackingSpec spec, TrackingFigures figures, LinearLoop[] loops)
    {
        double settling = Math.Max(figures.SettlingTime / spec.SampleTime, WatchThresholds.ShortestSettling);
        settling = Math.Max(settling, loops.Max(loop => Recovery(loop, (int)Math.Min(LongestRecovery * settling, LongestHorizon))));
        double travel = spec.Lifting.Inputs.Max(u => (u.Max - u.Min) / u.Rate ?? 0) / spec.SampleTime;
        double wanted = Math.Max(HorizonSettlings * settling, travel), growth = Math.Log(loops.Max(loop => loop.Growth()));
        int horizon = (int)Math.Clamp(wanted, Math.Max(ShortestHorizon, spec.Preview), LongestHorizon);
        int waiting = loops[0].Window.Signals.Max(signal => signal.DeadTime);
        double tamed = growth > 0 ? waiting + Math.Max(Math.Log(MostGrowth) / growth, Blocks) : horizon;
        return new(Math.Max(settling, travel), horizon, (int)Math.Min(horizon, tamed));
    }

    /// <summary>A set point is led, so it can settle long before the errors after a stray move of an input do.</summary>
    private static int Recovery(LinearLoop loop, int samples)
    {
        static int Last(double[][] errors) => errors.Max(row => row.Max(Math.Abs)) is var peak
            ? errors.Max(row => Array.FindLastIndex(row, error => Math.Abs(error) > RecoveredShare * peak))
            : 0;
        return loop.HalfRanges.Select((_, input) => Last(loop.Errors(loop.Nudged(input, samples)))).Max();
    }
}
