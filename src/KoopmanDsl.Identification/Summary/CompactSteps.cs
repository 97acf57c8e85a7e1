using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Summary.SummaryThresholds;

namespace KoopmanDsl.Identification.Summary;

/// <summary>The steps of a compact model, from its own parameters and in the window's units.</summary>
internal static class CompactSteps
{
    /// <param name="path">The path.</param>
    /// <param name="horizon">The most samples that the step is followed for, after its dead time.</param>
    public static StepShape Of(ResponsePath path, int horizon)
    {
        // The response to a step is what the decay from rest has lost.
        var sampled = new SampledPath(path with { DeadTime = path.DeadTime % 1 });
        double[] decay = new double[(int)Math.Min(horizon, ShortestResponse + (FollowedLags * path.Slowest))];
        sampled.Run([], before: 1, sampled.Rest, skipped: 0, block: 1, decay);
        return StepShape.Of([.. decay.Select(left => path.Gain * (decay[0] - left))], path.Gain).Delayed(Math.Floor(path.DeadTime));
    }
}
