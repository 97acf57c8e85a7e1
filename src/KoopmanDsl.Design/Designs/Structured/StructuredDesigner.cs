using KoopmanDsl.Design.Designs.Checking;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design.Designs.Structured;

/// <summary>The <c>Structured</c> design from end to end: fit, bound, search, check.</summary>
internal sealed class StructuredDesigner() : SosDesigner(StructuredKind.Instance, DesignMethod.Structured)
{
    public override DesignResult Design(DesignSpec spec, DataSet data, DesignSession session)
    {
        StructuredShape shape = StructuredProblem.ShapeOf(spec.Lifting);
        if (shape.Refusal() is { } refusal)
        {
            throw new KoopmanException(Fault.TooLarge, refusal);
        }

        var declared = new OutputFit(Samples.Collect(spec.Lifting, data, session.Cancellation), shape, []);
        List<StructuredSearch> searches = ModelSearch.Run(spec, declared, data.Noise, session);
        string? failure = null;
        double lowestLevel = double.PositiveInfinity;
        foreach ((OutputFit fit, StructuredCandidate candidate)
            in searches.SelectMany(search => search.Candidates().Select(found => (search.Fit, found))))
        {
            session.Cancellation.ThrowIfCancellationRequested();
            if (candidate.Proof.UltimateLevel >= 1)
            {
                session.Deciding = candidate.Proof.UltimateLevel < lowestLevel ? candidate.Problem : session.Deciding;
                lowestLevel = Math.Min(lowestLevel, candidate.Proof.UltimateLevel);
                continue;
            }

            session.Deciding = candidate.Problem;
            failure = ProofCheck.Failure(spec.Lifting, candidate.Law, candidate.Proof);
            if (failure is null
                && StructuredCertificate.Describe(fit, candidate.Law, candidate.Proof) is { IsBoundRefuted: false } certificate)
            {
                return new(spec.Lifting, candidate.Law, candidate.Proof, certificate);
            }

            failure ??= "rounding spoiled the residual bound";
        }

        throw failure is not null
            ? new(
                Fault.Undecided,
                $"The solver found laws, but none passed the exact check ({failure}). Lower Delay or Degree, or try another solver.")
            : double.IsFinite(lowestLevel) ? StructuredFailure.TooNoisy(spec, data, declared, lowestLevel, session.Cancellation)
            : StructuredFailure.NoLaw(spec, data, searches.First(search => search.Fit == declared), session.Cancellation);
    }

    public override Proof ReadProof(DesignDeclaration design, StoredFile file)
    {
        ProofLimits limits = StructuredStorage.LimitsOf((StructuredDeclaration)design);
        return StructuredStorage.Read(ProofIn(file, StructuredStorage.Method, limits), limits, design.Lifting);
    }

    public override IFittedModel ReadModel(DesignDeclaration design, StoredFile file) =>
        new StructuredModelView(design.Lifting.ToSpec(), ((StructuredProof)ReadProof(design, file)).Model);

    public override IFittedModel Fit(DesignDeclaration design, DataSet data)
    {
        LiftingSpec lifting = design.Lifting.ToSpec();
        var fit = new OutputFit(Samples.Collect(lifting, data), StructuredProblem.ShapeOf(lifting), []);
        return new StructuredModelView(lifting, new ResidualBound(fit, data.Noise).Fit(noiseWeight: 1, CancellationToken.None));
    }
}
