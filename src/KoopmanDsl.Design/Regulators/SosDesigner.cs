using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Verification.Regulators;

namespace KoopmanDsl.Design.Regulators;

/// <summary>The solver's side of a method of <c>[SosDesign]</c>.</summary>
internal abstract class SosDesigner(DesignKind kind, DesignMethod method) : Designer(kind)
{
    public DesignMethod Method => method;

    /// <exception cref="KoopmanException">The design is malformed. No data have been read.</exception>
    public static SosDesigner For(DesignSpec spec)
    {
        DesignValidation.Check(spec);
        return Designers.All.OfType<SosDesigner>().Single(designer => designer.Method == spec.Method);
    }

    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    public virtual DesignResult Design(DesignSpec spec, DataSet data, DesignSession session)
    {
        spec = spec.UsesPresentReading ? spec with { Lifting = spec.Lifting.WithPresentReading() } : spec;
        var evidence = new RegulatorEvidence(spec.Lifting, data, session.Cancellation);
        try
        {
            (DesignResult design, IFittedModel model) = Design(spec, data, evidence, session);
            return evidence.Conclude(design.Guarded(Timeouts.Samples(spec.Timeout, spec.SampleTime)), model);
        }
        catch (KoopmanException fault)
            when (fault.Fault is Fault.Infeasible or Fault.NoiseTooLarge or Fault.Undecided or Fault.BoundRefuted
                || (fault.Fault == Fault.RankDeficient && spec.UsesPresentReading))
        {
            // A log with no excitation is the cause of whatever else went wrong.
            _ = evidence.Examination;
            throw;
        }
    }

    public sealed override DesignResult Design(DesignDeclaration design, DataSet data, DesignSession session)
    {
        DesignSpec spec = SpecOf((SosDeclaration)design);
        return For(spec).Design(spec, data, session);
    }

    /// <summary>A design whose proof has passed its check, and the model that it is for. The evidence has the last word on it.</summary>
    protected abstract (DesignResult Design, IFittedModel Model) Design(
        DesignSpec spec, DataSet data, RegulatorEvidence evidence, DesignSession session);

    protected virtual DesignSpec SpecOf(SosDeclaration design) => new(design.Lifting.ToSpec())
    {
        Method = method,
        DecayRate = design.DecayRate,
        UsesPresentReading = design.Lifting.UsesPresentReading,
        Timeout = design.Timeout,
        SampleTime = design.Lifting.System.SampleTime ?? 1,
    };

    /// <summary>The "proof" of a stored file, once its method and its law are seen to fit.</summary>
    protected static Json ProofIn(StoredFile file, string storedMethod, ProofLimits limits)
    {
        limits.Require((ControlLaw)file.Law!);
        return file.Root["proof"]["method"].AsString() == storedMethod
            ? file.Root["proof"]
            : throw new FormatException("its method is not the declared one");
    }
}
