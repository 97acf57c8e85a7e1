using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Verification;
using KoopmanDsl.Verification.Lifted;
using KoopmanDsl.Verification.Regulators;

namespace KoopmanDsl.Design.Lifted;

/// <summary>The <c>Lifted</c> design from end to end: fit, test the assumption, solve, check.</summary>
internal sealed class LiftedDesigner() : SosDesigner(LiftedKind.Instance, DesignMethod.Lifted)
{
    public static double OptimalRho(DesignSpec spec, DataSet data, DesignSession session)
    {
        (LiftedShape shape, ResidualAnalysis analysis) = Prepare(spec, data, session.Cancellation);
        if (!shape.Forms.Contains(LiftedForm.Full))
        {
            throw new KoopmanException(
                Fault.TooLarge,
                Invariant($"The full program would have {shape.Unknowns(LiftedForm.Full):N0} unknowns, ")
                + Invariant($"and the limit is {Limits.Unknowns:N0}. Lower Delay, Degree or Alpha."));
        }

        LiftedSearch.RequireDegrees(shape);
        _ = Denominators.Prove(shape, session.Cancellation);
        SosSolution solution = new LiftedProblem(spec, shape, LiftedProblem.ModelOf(spec, analysis)).Solve(LiftedForm.Full, session, 0);
        return solution.IsOptimal
            ? solution.Objective
            : throw new KoopmanException(Fault.Undecided, $"The solver ended as {solution.Status}. Try another solver.");
    }

    public override Proof ReadProof(DesignDeclaration design, StoredFile file)
    {
        ProofLimits limits = LiftedStorage.LimitsOf((LiftedDeclaration)design);
        return LiftedStorage.Read(ProofIn(file, LiftedStorage.Method, limits), limits, design.Lifting.Inputs.Count);
    }

    public override IFittedModel ReadModel(DesignDeclaration design, StoredFile file) =>
        ((LiftedProof)ReadProof(design, file)).Model.View(design.Lifting.ToSpec());

    public override IFittedModel Fit(DesignDeclaration design, DataSet data)
    {
        DesignSpec spec = SpecOf((SosDeclaration)design);
        return LiftedProblem.ModelOf(spec, Prepare(spec, data, CancellationToken.None).Analysis).View(spec.Lifting);
    }

    protected override (DesignResult Design, IFittedModel Model) Design(
        DesignSpec spec, DataSet data, RegulatorEvidence evidence, DesignSession session)
    {
        (LiftedShape shape, ResidualAnalysis analysis) = Prepare(spec, data, session.Cancellation);
        RequireUnrefuted(spec, analysis);
        LiftedModel model = LiftedProblem.ModelOf(spec, analysis);
        Assumption? assumption = analysis.IsRefuted ? null : model.ToAssumption(spec.Lifting, analysis.SampleNoise);
        (ControlLaw law, LiftedProof proof) = LiftedSearch.Candidates(spec, shape, model, session)
            .Select(candidate => (Law: candidate.Law with { Assumption = assumption }, candidate.Proof))
            .First(candidate => ProofCheck.Failure(spec.Lifting.ToDeclaration(), candidate.Law, candidate.Proof) is null);
        CertificateParts certificate = LiftedCertificate.Describe(spec, data, analysis, law, proof, session.Cancellation);
        return (new(spec.Lifting, law, proof, certificate), model.View(spec.Lifting));
    }

    protected override DesignResult Examine(DesignDeclaration design, StoredFile file, DataSet data)
    {
        if (file.Certificate!.IsGuarantee)
        {
            DesignSpec spec = SpecOf((SosDeclaration)design) with { AllowRefutedBound = false };
            RequireUnrefuted(spec, ResidualAnalysis.Of(spec, data));
        }

        return base.Examine(design, file, data);
    }

    protected override DesignSpec SpecOf(SosDeclaration design)
    {
        var lifted = (LiftedDeclaration)design;
        return base.SpecOf(design) with
        {
            Alpha = lifted.Alpha,
            Beta = lifted.Beta,
            StateBound = lifted.StateBound,
            InputBound = lifted.InputBound,
            Radius = lifted.Radius,
            MergeResiduals = lifted.MergeResiduals,
            AllowRefutedBound = lifted.AllowRefutedBound,
            Denominator = lifted.Denominator?.Terms.Select(term => new PolynomialTerm(term.Coefficient, term.Monomial.Factors)).ToArray(),
        };
    }

    private static void RequireUnrefuted(DesignSpec spec, ResidualAnalysis analysis)
    {
        if (analysis.IsRefuted && !spec.AllowRefutedBound)
        {
            throw new KoopmanException(
                Fault.BoundRefuted,
                LiftedCertificate.Refutation(spec, analysis)
                + $" Raise both bounds by at least that factor, raise Delay, or use {DesignKinds.DefaultMethod}, "
                + "which takes its bound from the data. AllowRefutedBound = true designs anyway, with no guarantee.");
        }
    }

    private static (LiftedShape Shape, ResidualAnalysis Analysis) Prepare(DesignSpec spec, DataSet data, CancellationToken cancellation)
    {
        LiftedValidation.Check(spec);
        LiftedShape shape = LiftedProblem.ShapeOf(spec, data.Noise > 0);
        if (shape.Refusal() is { } refusal)
        {
            throw new KoopmanException(Fault.TooLarge, refusal);
        }

        var analysis = ResidualAnalysis.Of(spec, data, cancellation);
        if (!analysis.HasFullRank)
        {
            throw new KoopmanException(
                Fault.RankDeficient,
                $"The rank condition fails: the {analysis.Surrogate.Samples} windows have rank {analysis.Surrogate.Rank}, "
                + "and the bound on the learning error needs "
                + $"{analysis.Surrogate.Regressors}. Record more and richer data, or lower Delay or Degree.");
        }

        return double.IsFinite(analysis.DeltaStateBound)
            ? (shape, analysis)
            : throw new KoopmanException(
                Fault.InvalidArgument,
                "The noise term needs a bound on the slope of every observable inside the signal ranges, and one has none. "
                + "Remove it, or declare exact data.");
    }
}
