using KoopmanDsl.Design.Certification;
using KoopmanDsl.Design.Synthesis;
using KoopmanDsl.Design.Synthesis.Structured;
using KoopmanDsl.Symbolics.Programs;

namespace KoopmanDsl.Design;

/// <summary>The <c>Structured</c> design from end to end: fit, bound, search, check.</summary>
internal static class StructuredDesign
{
    public static Controller Run(DesignSpec spec, DataSet data, DesignSession session)
    {
        StructuredShape shape = StructuredProblem.ShapeOf(spec.Lifting);
        if (shape.Refusal() is { } refusal)
        {
            throw new KoopmanException(Fault.TooLarge, refusal);
        }

        var fit = new OutputFit(Samples.Collect(spec.Lifting, data, session.Cancellation), shape);
        var search = new StructuredSearch(spec, fit, new ResidualBound(fit, data.Noise), shape, session);
        IReadOnlyList<StructuredCandidate> candidates = search.Run();
        if (candidates.Count == 0)
        {
            throw StructuredFailure.NoLaw(spec, data, fit, search, session.Cancellation);
        }

        session.Deciding = candidates[0].Problem;
        string? failure = null;
        foreach (StructuredCandidate candidate in candidates.Where(candidate => candidate.Proof.UltimateLevel < 1))
        {
            session.Cancellation.ThrowIfCancellationRequested();
            failure = ProofCheck.Failure(spec.Lifting, candidate.Law, candidate.Proof);
            if (failure is null)
            {
                session.Deciding = candidate.Problem;
                Certificate certificate = StructuredCertificate.Describe(fit, candidate.Law, candidate.Proof);
                return certificate.IsBoundRefuted
                    ? throw new KoopmanException(Fault.Undecided, "Rounding spoiled the residual bound, because the window's entries are nearly dependent. Lower Delay, or sample less often.")
                    : new(spec.Lifting, candidate.Law, candidate.Proof, certificate);
            }
        }

        throw failure is null
            ? StructuredFailure.TooNoisy(spec, data, fit, candidates.Min(candidate => candidate.Proof.UltimateLevel), session.Cancellation)
            : new(Fault.Undecided, $"The solver found laws, but none passed the exact check ({failure}). Lower Delay or Degree, or try another solver.");
    }
}
