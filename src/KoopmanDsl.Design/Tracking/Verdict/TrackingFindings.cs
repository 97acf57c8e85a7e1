using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Says what a tracking design gave up.</summary>
internal static class TrackingFindings
{
    public const string RecordMore = "Record longer, with larger steps of each input on its own, held until the outputs settle.";

    public static IEnumerable<string> Warnings(TrackingProblem problem, ProvenLaw proven, TrackingFigures figures, ProcessModel? smoother)
    {
        TrackingSpec spec = problem.Spec;
        string box = string.Join(" and ", figures.Scheduling.Select(s => Invariant($"{s.Name} from {s.Min:G4} to {s.Max:G4}")));
        if (proven.Reversal is { } entry)
        {
            yield return $"The plant's gain changes sign as '{problem.NameOf(entry)}' moves, so the law is certified on one side only: "
                + $"{box}. On the other side it drives the plant away from the set point.";
        }
        else if (proven.Coverage < VerdictThresholds.FullCoverage)
        {
            yield return Invariant(
                $"The certified range is narrower than the log's: {box}, which holds {100 * proven.Coverage:F0}% of it. ")
                + "Beyond it the gains stay as they are at its edge. To widen it, record more near its ends.";
        }

        foreach ((Actuator actuator, Signal input) in proven.Law.Actuators.Zip(spec.Lifting.Inputs))
        {
            if (actuator.Min > input.Min || actuator.Max < input.Max)
            {
                yield return Invariant($"The law keeps '{input.Name}' from {actuator.Min:G4} to {actuator.Max:G4}, on the certified side.");
            }
        }

        if (smoother is not null)
        {
            yield return "No law could be proven for the slopes of the lifting's model, which swing too widely. The law and its assumption "
                + Invariant($"come from a smoother model of degree {smoother.Dictionary.Degree} on the same window, ")
                + "which predicts nearly as well. " + RecordMore;
        }

        if (proven.IsSlowed)
        {
            yield return "The proof needed a slower law than the sensitivity and the noise allow. " + RecordMore;
        }

        if (!proven.IsFastEnough)
        {
            yield return "The certified ramp is slower than noise alone moves the scheduling variables, so IsCertified will often be false "
                + "at rest. " + RecordMore;
        }

        if (figures.PeakSensitivity > spec.MaxSensitivity + VerdictThresholds.RoundedPeak)
        {
            yield return Invariant(
                $"The sensitivity peaks at {Bounds.Above(figures.PeakSensitivity)}, above the {spec.MaxSensitivity} that ")
                + "was asked for. It is the least that was found for this plant, which is unstable or nearly so. "
                + "A higher InputNoise or a shorter sample time may lower it.";
        }

        if (figures.InputNoise > VerdictThresholds.RoundedNoise * spec.InputNoise)
        {
            yield return $"Noise moves an input by {Bounds.Percent(figures.InputNoise)} of its range, above the "
                + $"{Bounds.Percent(spec.InputNoise)} that was asked for. No quieter law could be proven. "
                + "Use a better sensor, or record more.";
        }

        if (figures.SettlingTime > spec.SettlingTime)
        {
            yield return Invariant(
                $"The loop settles in up to {figures.SettlingTime:G4} s, not in the {spec.SettlingTime} s that was asked for. ")
                + "A higher MaxSensitivity or InputNoise makes it faster, as far as the plant's dead time allows.";
        }
    }
}
