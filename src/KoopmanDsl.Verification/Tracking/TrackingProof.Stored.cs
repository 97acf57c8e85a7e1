using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Verification.Tracking;

internal sealed partial record TrackingProof
{
    /// <summary>A set point's way through a curve and back is exact to about this, in the window's units.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The stored model's window, in whose coordinates the slopes are given. Null for a proof that came from no file.</summary>
    public ProcessWindow? ModelWindow { get; init; }

    public override void Check(LiftingDeclaration lifting, Law law) => TrackingCheck.Run((TrackingLaw)law, this);

    public override void CheckProgram(LiftingDeclaration lifting, Law law, LoopProgram program) =>
        new TrackingLoopCheck(lifting, (TrackingLaw)law, program).Run();

    public override IEnumerable<Claim> Claims(DesignDeclaration design, Law law, CertificateParts certificate)
    {
        (var tracking, ProcessWindow window) = ((TrackingLaw)law, ((TrackingLaw)law).Window);
        bool IsScheduledFor(TrackedOutput tracked) => tracking.Schedule
            .Where(s => window.RegistersOf(window.Drivers + tracked.Output).Contains(s.Entry))
            .All(s => window.Signals[window.Drivers + tracked.Output] is var signal
                && signal.ToWindow(tracked.Min) >= s.Low - Rounding && signal.ToWindow(tracked.Max) <= s.High + Rounding);
        return
        [
            new(
                !certificate.IsBoundRefuted && certificate.UltimateLevel is null,
                "its certificate claims what a tracking proof does not show"),
            new(
                tracking.Actuators.Zip(
                    design.Lifting.Inputs,
                    (used, input) => input.Min <= used.Min && used.Min < used.Max && used.Max <= input.Max).All(x => x),
                "its law may command an input beyond the declared limits"),
            new(
                tracking.Actuators.Zip(design.Lifting.Inputs)
                    .All(u => u.Second.Rate is not { } rate || u.First.Move <= rate * (design.Lifting.System.SampleTime ?? 1)),
                "its law may move an input faster than the declared Rate"),
            new(
                ModelWindow is null || (tracking.Pid.Count > 0 ? ModelWindow.Straightened() : ModelWindow) == window.Unfiltered(),
                "its law has another window or curve than the model that gave the slopes"),
            new(tracking.Tracked.All(IsScheduledFor), "its set points go beyond the proven range"),
            new(
                design.Lifting.Drivers.Zip(window.Signals, (declared, used) => (declared.DeadTime ?? used.DeadTime) == used.DeadTime)
                    .All(x => x),
                "its law is not for the declared DeadTime"),
        ];
    }

    public override Weakened Weaken(Law law, double slack)
    {
        double rate = Math.Min(DecayRate + slack, (1 + DecayRate) / 2);
        return new(law, this with { DecayRate = rate }, $"V shrinks by the factor {Bounds.Factor(rate)}");
    }
}
