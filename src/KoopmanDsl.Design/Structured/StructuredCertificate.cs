using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Verification.Structured;
using static KoopmanDsl.Design.Wording;
using static KoopmanDsl.Verification.Bounds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Tests the assumption of a checked <c>Structured</c> proof on the data, and puts both into words.</summary>
internal static class StructuredCertificate
{
    private const double Confidence = 0.95;

    public static CertificateParts Describe(OutputFit fit, ControlLaw law, StructuredCandidate candidate)
    {
        (Samples samples, LiftingSpec lifting, StructuredProof proof) = (fit.Samples, fit.Samples.Lifting, candidate.Proof);
        var model = new StructuredModelView(lifting, proof.Model);
        double worst = 0, boundSum = 0, inside = 0;
        for (int k = 0; k < samples.Count; k++)
        {
            double allowed = model.Bound(samples.Window(k), samples.Input(k)), residual = model.Residual(fit.Residual(k));
            worst = Math.Max(worst, residual == 0 ? 0 : residual / allowed);
            boundSum += allowed;
            inside += law.LevelAt(samples.Window(k)) <= 1 && HasInputsInRange(samples, k) ? 1 : 0;
        }

        string PerOutput(double size) =>
            string.Join(", ", lifting.Outputs.Select((output, i) => $"±{Above(size * model.Unit(i), 2)} in {output.Name}"));
        bool noisy = proof.Model.Epsilon > 0;
        string proven = noisy
            ? $"From any window in the region, V⁺ ≤ {Factor(proof.DecayRate)}·V + "
              + $"{Above(proof.UltimateLevel * (1 - (proof.DecayRate * proof.DecayRate)))}. "
              + $"The loop stays in the region and settles into V ≤ {Above(proof.UltimateLevel)}, the ultimate level, "
              + $"where the readings keep {Extent(lifting, law, proof.UltimateLevel)}. "
              + $"The excess of V over that level {HalfLife(proof.DecayRate)}, and {InputsKeepRanges(lifting)}."
            : $"From any window in the region, V⁺ ≤ {Factor(proof.DecayRate)}·V: V {HalfLife(proof.DecayRate)}. "
              + $"The loop stays in the region and converges to the operating point, and {InputsKeepRanges(lifting)}.";
        string assumes = $"In the region, the plant's next reading differs by no more than a bound from that of {ModelOf(fit)}. "
            + "Over the data that bound averages "
            + PerOutput(boundSum / samples.Count)
            + (noisy
                ? $"; at the operating point it is {PerOutput(proof.Model.Epsilon)}, for noise."
                : ". It shrinks to zero at the operating point, so it allows for no noise or offset.");
        string evidence = $"{candidate.HeldOut}{(candidate.HeldOut.Broken > 0 ? " It now covers them all." : "")} "
            + $"If the stretches are independent, then with {Percent(Confidence)} confidence a new one from the same experiment "
            + $"breaks it with probability at most {Above(100 * (1 - Math.Pow(1 - Confidence, 1.0 / candidate.HeldOut.Stretches)), 2)}%. "
            + "The closed loop visits other states than the experiment did.";
        return new(
            Verified,
            new("Proven", proven),
            new("Where", Where(lifting, law, inside / samples.Count, samples.Count)),
            new(Paragraph.Assumes, assumes),
            new(Paragraph.Evidence, evidence))
        {
            IsVerified = true,
            IsBoundRefuted = worst > 1,
            RefutationRatio = worst,
            DecayRate = proof.DecayRate,
            UltimateLevel = proof.UltimateLevel,
            Coverage = inside / samples.Count,
        };
    }

    private static bool HasInputsInRange(Samples samples, int sample) => Enumerable.Range(0, samples.Layout.FirstOutput).All(entry =>
        samples.Lifting.Inputs[entry % samples.Layout.Inputs] is var input
        && samples.Window(sample)[entry] >= input.Min - input.Nominal && samples.Window(sample)[entry] <= input.Max - input.Nominal);

    private static string ModelOf(OutputFit fit) =>
        (fit.Shape.IsLinear
            ? "a fitted linear model"
            : Invariant($"a fitted polynomial of degree {fit.Outputs.Max(output => output.Degree)}"))
        + (fit.Ignored.Count == 0
            ? ""
            : $" that ignores {string.Join(", ", fit.Ignored.Order().Select(entry => fit.Samples.Lifting.WindowNames()[entry]))}");
}
