using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Verification;
using KoopmanDsl.Verification.Tracking;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The tracking design from end to end: the lifting's model, the law, the check and the certificate.</summary>
internal sealed class TrackingDesigner(TrackingKind kind) : Designer(kind)
{
    public const string FiguresMember = "figures";

    public static IEnumerable<Designer> All => [new TrackingDesigner(TrackingKind.Instance), new TrackingDesigner(PidKind.Instance)];

    public static TrackingSpec SpecOf(TrackingDeclaration design) => new(design.Lifting.ToSpec())
    {
        MaxSensitivity = design.MaxSensitivity,
        InputNoise = design.InputNoise,
        SettlingTime = design.SettlingTime,
        SampleTime = design.Lifting.System.SampleTime ?? 1,
        Controlled = design.ControlledNames,
        Timeout = design.Timeout,
        Preview = design.Preview,
    };

    public override DesignResult Design(DesignDeclaration design, DataSet data, DesignSession session)
    {
        LawForm form = design is PidDeclaration pid ? (pid.NoDerivative ? LawForm.Pi : LawForm.Pid) : LawForm.Full;
        return Design(SpecOf((TrackingDeclaration)design), data, session, design.Lifting.System.SampleTime is not null, form);
    }

    /// <exception cref="KoopmanException">No controller could be certified. The message says why, and what to try.</exception>
    public static DesignResult Design(
        TrackingSpec spec, DataSet data, DesignSession session, bool hasClock = true, LawForm form = LawForm.Full)
    {
        _ = spec.Validate(form);
        var log = ProcessLog.Read(spec.Lifting, data, session.Cancellation);
        return ModelFallback.Design(
            spec, log, session, (model, doubt) => Design(spec, data, model, log, session, hasClock, form, doubt));
    }

    private static DesignResult Design(
        TrackingSpec spec,
        DataSet data,
        ProcessModel model,
        ProcessLog log,
        DesignSession session,
        bool hasClock,
        LawForm form,
        Warning? doubt)
    {
        var evidence = new TrackingEvidence(spec.Lifting, model, data, session.Cancellation);
        var design = TrackingDesign.Run(spec, model, log, session, form);
        var view = ProcessView.Of(spec.Lifting, model, log);
        TrackingLaw law = design.RunningLaw(spec);
        (string, Json)[] rival = form == LawForm.Full ? [(PidLoop.Member, PidLoop.ToJson(design.BestPid))] : [];
        DesignResult result = ProofCheck.ProgramFailure(spec.Lifting.ToDeclaration(), law, design.Proof) is { } failure
            ? throw new KoopmanException(
                Fault.Undecided, $"A law was proven, but {failure}. This is a defect in KoopmanDsl; please report it.")
            : new(spec.Lifting, law, design.Proof, TrackingCertificate.Describe(spec, model, design, hasClock))
            {
                Extras = [.. view.Members, (FiguresMember, design.Figures.ToJson()), .. rival],
            };

        // The rivals try the promise of the proof, which is about the law while no limit and no preference moves it.
        TrackingLaw bare =
            law with { Layer = null, Spare = SpareInputs.None, Actuators = [.. law.Actuators.Select(u => u with { Move = null })] };
        result = (evidence.Conclude(result with { Law = bare }, design.Figures.SettlingTime / spec.SampleTime) with { Law = law })
            .With("", design.Warnings.Select(warning => new Warning(WarningKind.Compromise, warning)).Prepend(doubt));
        return new Verdict(view, log, hasClock ? spec.SampleTime : null, session.Cancellation)
            .Open(result, design.Figures, data.GetWarnings(session.Cancellation));
    }

    public override Proof ReadProof(DesignDeclaration design, StoredFile file) =>
        TrackingProof.FromJson(file.Root["proof"], (TrackingLaw)file.Law!) with
        {
            ModelWindow = design.Lifting.ReadModel(file.Root).Window,
        };

    public override IFittedModel ReadModel(DesignDeclaration design, StoredFile file) => ProcessView.In(file, design.Lifting);

    public override StoredLoop Loop(StoredFile file) => new StoredTracker(file);

    public override IFittedModel Fit(DesignDeclaration design, DataSet data) => ProcessView.Fit(design.Lifting.ToSpec(), data);

    /// <summary>A tracking design is never stored without its checks.</summary>
    public override IReadOnlyList<Warning> Review(DesignDeclaration design, StoredFile file, DataSet data) => [];
}
