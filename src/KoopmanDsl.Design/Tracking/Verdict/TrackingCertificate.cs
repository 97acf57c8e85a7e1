using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Design.Wording;
using static KoopmanDsl.Verification.Bounds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Puts a checked tracking proof, and what the model expects of the loop, into words.</summary>
internal static class TrackingCertificate
{
    public static CertificateParts Describe(TrackingSpec spec, ProcessModel model, TrackingDesign design, bool hasClock)
    {
        (TrackingFigures figures, double rate) = (design.Figures, design.Proof.DecayRate);
        string Ranges(IEnumerable<CertifiedRange> ranges) =>
            string.Join(" and ", ranges.Select(range => Between(range.Name, range.Min, range.Max)));
        bool isPid = design.Law.Pid.Count > 0;
        string proven = $"For any constant set point and load, the error goes to zero, as long as no input is clamped"
            + (figures.Scheduling.Count == 0 ? ". " : " and the schedule keeps its range and rate. ")
            + $"{design.Law.Promise} V⁺ ≤ {Factor(rate)}·V, where V measures the "
            + $"error and the latest moves: V {HalfLife(rate)}. Nothing is proven while an input is at a limit; IsCertified tells when.";
        string where = $"The set points are {Ranges(figures.SetPoints)}. " + (figures.Scheduling.Count == 0
            ? "The gains are constant, so any ramp rate is covered."
            : (isPid ? "The gains are constant, and the proof covers " : "The gains are scheduled on ")
                + $"{Ranges(figures.Scheduling)}, whose filtered values may ramp by up to "
                + string.Join(" and ", figures.Scheduling.Select(s => $"{Below(s.Rate)} of {s.Name}"))
                + (hasClock ? " a second." : " a sample."));
        string expected = $"On the model, and at worst over the range: a small step settles to 2% in {Above(figures.SettlingTime)} "
            + (hasClock ? "s" : "samples") + ", and overshoots by "
            + Invariant($"{100 * figures.Overshoot:F1}%. The sensitivity peaks at {Above(figures.PeakSensitivity)}, ")
            + $"and at {Above(figures.WorstSensitivity)} or less for any fixed slopes in the assumed set. The gain margin is "
            + (double.IsFinite(figures.GainMargin) ? Below(figures.GainMargin) : "unlimited")
            + (figures.LowerGainMargin > 0 ? $" upwards and {Above(figures.LowerGainMargin)} downwards" : "")
            + $", and the phase margin {Below(figures.PhaseMargin)} degrees. "
            + $"The input noise is {Percent(figures.InputNoise)} of an input's range. "
            + (spec.SettlingTime is null && figures.Binding is { } binding ? BindingLimits.Describe(binding) + " " : "")
            + "These figures are computed, not proven.";
        string assumes = $"The plant's next reading follows from {model.Describe(spec.Lifting)}. Its slopes may vary in time, "
            + "but stay within the set that the data give around those of the model. Noise and changes of load only disturb the loop.";
        string evidence = "One step ahead, on stretches that were left out of the fit, the model's RMS error is "
            + string.Join(", ", spec.Lifting.Outputs.Zip(model.HeldOutErrors, (output, error) => Invariant($"{error:G3} in {output.Name}")))
            + ".";
        return new(
            Verified,
            [
                .. isPid ? [new("Settings", Settings(spec, design.Law, hasClock))] : Array.Empty<Paragraph>(),
                new("Proven", proven),
                new("Where", where),
                .. LimitWording.Paragraphs(spec, design, hasClock),
                new("Expected", expected),
                new(Paragraph.Assumes, assumes),
                new(Paragraph.Evidence, evidence),
            ])
        {
            IsVerified = true,
            DecayRate = rate,
            Coverage = design.Coverage,
        };
    }

    private static string Settings(TrackingSpec spec, TrackingLaw law, bool hasClock)
    {
        IEnumerable<string> loops = law.Pid.Select(loop => loop.Describe(spec.Lifting.ToDeclaration(), hasClock ? " s" : " samples"));
        return $"In the standard form {PidLoop.Equation}: {string.Join("; ", loops)}. The proof is for s as the backward difference "
            + "over one sample.";
    }

    /// <summary>A range with its ends rounded inwards, to a thousandth of its width.</summary>
    private static string Between(string name, double min, double max)
    {
        double step = Math.Pow(10, Math.Floor(Math.Log10((max - min) / 100)));
        return Invariant($"{name} from {(Math.Ceiling(min / step) * step) + 0.0:G12} to {(Math.Floor(max / step) * step) + 0.0:G12}");
    }
}
