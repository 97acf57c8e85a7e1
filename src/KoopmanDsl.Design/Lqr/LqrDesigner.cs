using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Lqr;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Lqr;

/// <summary>The baseline: a linear-quadratic regulator on the EDMDc model. It proves nothing.</summary>
internal sealed class LqrDesigner() : Designer(LqrKind.Instance)
{
    /// <summary>The Riccati solver takes N³ in each of some dozens of steps.</summary>
    private const int LargestSize = 500;

    public override DesignResult Design(DesignDeclaration design, DataSet data, DesignSession session)
    {
        var lqr = (LqrDeclaration)design;
        return Design(lqr.Lifting.ToSpec(), data, lqr.Q, lqr.R, lqr.TimeoutSamples, session.Cancellation);
    }

    public override Proof? ReadProof(DesignDeclaration design, StoredFile file) => null;

    public override IFittedModel ReadModel(DesignDeclaration design, StoredFile file) =>
        SurrogateView.Of(design.Lifting, StoredPredictor.FromJson(file.Root["predictor"], design.Lifting with { IsLinear = true }));

    public override IFittedModel Fit(DesignDeclaration design, DataSet data) =>
        SurrogateView.Of(Surrogate.Fit(design.Lifting.ToSpec() with { Model = SurrogateModel.Linear }, data));

    public static DesignResult Design(LiftingSpec lifting, DataSet data, double q, double r, int? timeout, CancellationToken cancellation)
    {
        DesignValidation.Check(lifting);
        if (!(q > 0 && r > 0 && double.IsFinite(q + r)))
        {
            throw new KoopmanException(Fault.InvalidArgument, "Q and R must be finite and above 0.");
        }

        if (lifting.DictionarySize() > LargestSize)
        {
            throw new KoopmanException(
                Fault.TooLarge,
                $"An LQR design takes at most {LargestSize} lifted variables, not {lifting.DictionarySize()}. Lower Delay or Degree.");
        }

        var model = Surrogate.Fit(lifting with { Model = SurrogateModel.Linear, Terms = 0, Horizon = 1 }, data, cancellation);
        (int n, int m) = (model.B0.RowCount, model.B0.ColumnCount);
        if (Riccati.Regulator(model.A, model.B0, q * Linear.Identity(n), Linear.Zeros(m, n), r * Linear.Identity(m), cancellation)
            is not var (cost, gain) || cost.CholeskyOrNull() is not { } factor)
        {
            throw new KoopmanException(
                Fault.Infeasible,
                "The Riccati equation has no stabilising solution: "
                + "the fitted linear model has an unstable mode that the input cannot move. "
                + "Check that the input acts on the plant, or lower Degree.");
        }

        Matrix<double> level = Factorizations.LowerFactorOf(factor.Transpose());
        var law = new ControlLaw(true, level.ToRowArrays(), (-gain).ToPolynomials().TimesVariables(), null);
        var certificate = new CertificateParts(
            "Not certified: an LQR design proves nothing about the plant.",
            new(
                "Law",
                Invariant($"u = −KΨ, optimal for Q = {q}·I and R = {r}·I on the fitted linear model, and clamped. ")
                + "Level is that model's cost to go."),
            new(Paragraph.Assumes, "The linear model is exact. This is neither tested nor likely; use SosDesign for a certificate."));
        DesignResult design = new(lifting, law, null, certificate) { Extras = [StoredContent.Predictor(model)] };
        return new RegulatorEvidence(lifting, data, cancellation).Conclude(design.Guarded(timeout), SurrogateView.Of(model));
    }
}
