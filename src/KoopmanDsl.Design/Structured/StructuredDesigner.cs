using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Verification;
using KoopmanDsl.Verification.Regulators;
using KoopmanDsl.Verification.Structured;

namespace KoopmanDsl.Design.Structured;

/// <summary>The <c>Structured</c> design from end to end: fit, bound, search, check.</summary>
internal sealed class StructuredDesigner() : SosDesigner(StructuredKind.Instance, DesignMethod.Structured)
{
    /// <summary>How often the bound is widened to cover a rival before the design gives up.</summary>
    private const int Widenings = 3;

    public override Proof ReadProof(DesignDeclaration design, StoredFile file)
    {
        ProofLimits limits = StructuredStorage.LimitsOf((StructuredDeclaration)design, (ControlLaw)file.Law!);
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

    public override DesignResult Design(DesignSpec spec, DataSet data, DesignSession session) =>
        spec.UsesPresentReading || spec.Lifting.Coordinates == Coordinates.State || spec.Lifting.Delay > StructuredThresholds.ShortDelay
            ? base.Design(spec, data, session)
            : PresentReadingAdvice.Give(
                () => base.Design(spec, data, session), () => base.Design(spec with { UsesPresentReading = true }, data, session.Aside()));

    protected override DesignSpec SpecOf(SosDeclaration design) =>
        base.SpecOf(design) with { MaxLawDegree = ((StructuredDeclaration)design).MaxLawDegree };

    protected override (DesignResult Design, IFittedModel Model) Design(
        DesignSpec spec, DataSet data, RegulatorEvidence evidence, DesignSession session)
    {
        StructuredShape shape = StructuredProblem.ShapeOf(spec.Lifting);
        if (shape.Refusal() is { } refusal)
        {
            throw new KoopmanException(Fault.TooLarge, refusal);
        }

        var declared = new OutputFit(Samples.Collect(spec.Lifting, data, session.Cancellation), shape, []);
        Examination examination = evidence.Examination;
        if (shape.Window.UsesPresentReading && examination.DirectTerm is { } directTerm)
        {
            throw directTerm;
        }

        if (data.Noise == 0)
        {
            // No bound that shrinks to zero can cover an offset or noise, and a rest that moves is the plainest case.
            _ = new ResidualBound(declared, data.Noise);
            _ = examination.RequireExact();
        }

        (var visited, var slopes) = (new Samples(spec.Lifting), new RestSlopes(evidence, session.Cancellation));
        ResidualBound Bound(OutputFit fit) => new(fit, data.Noise, examination.Disturbances, visited, slopes);
        Breach? worst = null;
        (DesignResult Design, IFittedModel Model, SdpProblem? Program)? passed = null;
        for (int round = 0; round <= Widenings; round++)
        {
            DesignResult design;
            OutputFit fit;
            try
            {
                (design, fit) = Find(spec, data, declared, Bound, session);
            }
            catch (KoopmanException fault) when (fault.Fault is Fault.Infeasible or Fault.NoiseTooLarge or Fault.Undecided)
            {
                if (passed is not null)
                {
                    break;
                }

                throw worst is not null ? evidence.Refusal(worst) : examination.Offset ?? fault;
            }

            var model = new StructuredModelView(spec.Lifting, ((StructuredProof)design.Proof!).Model);
            if (evidence.Try(design, model, visited).Breach is { } breach)
            {
                worst = worst is { IsGross: true } ? worst : breach;
                continue;
            }

            string widened = worst is not null ? $"The bound also covers a model with {worst.Rival.Name}."
                : round > 0 ? "The bound also covers what they did in the loop."
                : "";
            passed = (design.With(widened, []) with { Extras = slopes.Corrections(fit) }, model, session.Deciding);

            // V falls as promised on the rivals. But where their noise nearly breaks the bound, a longer run on the plant will.
            if (round > 0 || design.Certificate.UltimateLevel == 0 || model.LargestShare(visited) * StructuredThresholds.Headroom <= 1)
            {
                break;
            }
        }

        (DesignResult result, IFittedModel itsModel, session.Deciding) = passed ?? throw evidence.Refusal(worst!);
        return (result, itsModel);
    }

    private static (DesignResult Design, OutputFit Fit) Find(
        DesignSpec spec, DataSet data, OutputFit declared, Func<OutputFit, ResidualBound> bound, DesignSession session)
    {
        List<StructuredSearch> searches = ModelSearch.Run(spec, declared, bound, session);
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
            ControlLaw law = candidate.Law with { Assumption = candidate.Proof.Model.ToAssumption(spec.Lifting) };
            failure = ProofCheck.Failure(spec.Lifting.ToDeclaration(), law, candidate.Proof);
            if (failure is null && StructuredCertificate.Describe(fit, law, candidate) is { IsBoundRefuted: false } certificate)
            {
                return (new(spec.Lifting, law, candidate.Proof, certificate), fit);
            }

            failure ??= "rounding spoiled the residual bound";
        }

        StructuredSearch fullest =
            searches.First(search => search.Fit.Ignored.Count == 0 && search.Fit.Shape.IsLinear == declared.Shape.IsLinear);
        throw failure is not null
            ? new(
                Fault.Undecided,
                $"The solver found laws, but none passed the exact check ({failure}). Lower Delay or Degree, or try another solver.")
            : double.IsFinite(lowestLevel) ? StructuredFailure.TooNoisy(spec, data, declared, lowestLevel, session.Cancellation)
            : StructuredFailure.NoLaw(spec, data, fullest, session.Cancellation);
    }
}
