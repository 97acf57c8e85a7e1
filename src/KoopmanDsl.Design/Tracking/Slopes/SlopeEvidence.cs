using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification.Tracking;

namespace KoopmanDsl.Design.Tracking;

/// <summary>What a log shows of a model's slopes, from which the slope set over any box follows.</summary>
internal abstract class SlopeEvidence(ProcessModel model)
{
    public ProcessModel Model => model;

    public abstract bool IsLinear { get; }

    /// <summary>The share of the slopes' variation that these entries leave unexplained, as a mean over the outputs.</summary>
    public abstract double Unexplained(int[] entries);

    /// <summary>Null where the box holds too few calm windows.</summary>
    public abstract SlopeSet? Over(ScheduleGrid grid);
}
