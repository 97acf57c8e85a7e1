using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Verification.Lifted;
using static KoopmanDsl.Design.Wording;
using static KoopmanDsl.Verification.Bounds;

namespace KoopmanDsl.Design.Lifted;

/// <summary>Puts a checked <c>Lifted</c> proof, and the test of its assumption, into words.</summary>
internal static class LiftedCertificate
{
    public static string Refutation(DesignSpec spec, ResidualAnalysis analysis) =>
        Invariant($"The data refute the assumed bound (StateBound = {spec.StateBound}, InputBound = {spec.InputBound}): ")
        + Invariant($"every model leaves a residual of at least {analysis.RefutationRatio:G4} times the most that it allows.");

    public static CertificateParts Describe(
        DesignSpec spec, DataSet data, ResidualAnalysis analysis, ControlLaw law, LiftedProof proof, CancellationToken cancellation)
    {
        LiftingSpec lifting = spec.Lifting;
        var observables = new Observables(lifting);
        double[] psi = new double[observables.Size];
        int windows = 0, inside = 0;
        void Count(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
        {
            observables.Lift(window, psi);
            windows++;
            inside += law.LevelAt(psi) <= 1 ? 1 : 0;
        }

        DelayEmbedding.Visit(lifting, data, Count, cancellation);
        bool noisy = analysis.NoiseBound > 0;
        double coverage = (double)inside / windows, sampled = proof.Region.Size * RegionSearch.SampledLevel(spec, law);
        string opening = analysis.IsRefuted
            ? "Only for a plant that met the assumption: from"
            : noisy ? "While no noise acts, from" : "From";
        string proven = Invariant($"{opening} any window in the region, V⁺ ≤ {Factor(proof.DecayRate)}·V (ρ = {proof.Rho:G4}): ")
            + $"V {HalfLife(proof.DecayRate)}. "
            + $"The loop stays in the region and converges to the operating point, and {InputsKeepRanges(lifting)}."
            + (noisy
                ? " Noise also enters the loop, which then reaches a neighbourhood only. "
                  + "This method proves neither its size nor that it lies in the region."
                : "");
        string where = Where(lifting, law, coverage, windows)
            + $" V is ΨᵀP⁻¹Ψ/c, and c = {Below(proof.Region.Size, 4)} is a proven lower bound on c*; "
            + $"sampling puts c* at {Above(sampled, 4)} at most."
            + (proof.Radius is { } radius ? Invariant($" The proof covers ‖Ψ‖ ≤ {radius}.") : "");
        string assumes = Invariant($"Some bilinear model in Ψ misses the plant by at most {spec.StateBound}·‖Ψ‖ + {spec.InputBound}·‖u‖, ")
            + "in the declared ranges and in the data"
            + (noisy ? Invariant($", and noise moves each next window of the data by at most {analysis.NoiseBound:G3}") : "")
            + $". The fit then adds c_Δ,ξ = {Above(analysis.DeltaStateBound)} and c_Δ,u = {Above(analysis.DeltaInputBound)}.";
        string evidence = analysis.IsRefuted
            ? Refutation(spec, analysis) + " So the proof says nothing about this plant."
            : Invariant($"Weighted least squares leaves a residual of {analysis.RefutationRatio:G3} times what the bound allows, ")
              + "so the data do not refute it. They cannot prove it.";
        string verdict = analysis.IsRefuted
            ? "No guarantee: the proof passed an exact check, but the data refute its assumption."
            : Verified;
        return new(verdict, new("Proven", proven), new("Where", where), new(Paragraph.Assumes, assumes), new(Paragraph.Evidence, evidence))
        {
            IsVerified = true,
            IsBoundRefuted = analysis.IsRefuted,
            RefutationRatio = analysis.RefutationRatio,
            DecayRate = proof.DecayRate,
            UltimateLevel = noisy ? null : 0,
            Coverage = coverage,
        };
    }
}
