using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A law whose proof has passed the exact check, and what it is compared with others by.</summary>
/// <param name="Law">The law.</param>
/// <param name="Proof">Its proof.</param>
/// <param name="Schedule">Its gains, as matrices.</param>
/// <param name="Reversal">The scheduling variable along which the gain changes sign beyond its box, if it does.</param>
/// <param name="IsSlowed">Whether the proof needed a slower law than the limits allow.</param>
/// <param name="IsCautious">Whether it is the doubt about the slopes that sets its speed, over most of the box.</param>
/// <param name="Coverage">The share of the log's windows that are in its box.</param>
/// <param name="RateMargin">The certified rate over that at which noise alone moves the scheduling variables.</param>
/// <param name="Error">The mean logarithm of its error after steps on the model, and more as the plant may differ from the model.</param>
internal sealed record ProvenLaw(
    TrackingLaw Law,
    TrackingProof Proof,
    GainSchedule Schedule,
    int? Reversal,
    bool IsSlowed,
    bool IsCautious,
    double Coverage,
    double RateMargin,
    double Error)
{
    public bool IsFastEnough => RateMargin >= 1 || Proof.Reach == 1;

    public bool IsSatisfactory => IsFastEnough && !IsSlowed && !IsCautious && Coverage >= GoodCoverage;

    public double Cost => Error - (CoveragePrice * Math.Log(Coverage)) + RateCost + (VariablePrice * Law.Schedule.Count);

    private double RateCost => IsFastEnough ? 0 : SlowRateCost - (SlowRatePrice * Math.Log(RateMargin));
}
