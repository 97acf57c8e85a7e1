using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Storage.Verification;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The subject of a report on a stored file. A design whose proof fails the exact check gets none.</summary>
internal static class StoredSubject
{
    /// <exception cref="CommandException">The file is damaged, or its proof does not hold.</exception>
    public static Subject Read(string path)
    {
        var verdict = Verdict.Of(path);
        bool needsProof = verdict.File?.Declaration is SosDesignDeclaration;
        if (verdict.Failures.FirstOrDefault(failure => needsProof || failure.Step != Step.Proof) is { } failure)
        {
            throw new CommandException($"No report on '{path}': {failure.Reason.TrimEnd('.')}.");
        }

        try
        {
            return verdict.File switch
            {
                { Declaration: LiftingDeclaration lifting, Predictor: { } predictor } file => OfLifting(file, lifting, predictor),
                { Declaration: DesignDeclaration design, Law: { } law, Certificate: { } certificate } file =>
                    OfDesign(file, design, law.ToControlLaw(), certificate),
                _ => throw new FormatException("it has neither a predictor nor a law"),
            };
        }
        catch (FormatException fault)
        {
            throw new CommandException(
                $"No report on '{path}': it has the wrong shape ({fault.Message}). Delete it and build its project again.", fault);
        }
    }

    private static Subject OfLifting(StoredFile file, LiftingDeclaration lifting, StoredPredictor predictor) => new(
        file.Type,
        lifting.ToSpec(),
        Standing.NoGuarantee,
        "A predictor: a fitted model, with no controller and no certificate.",
        [.. StoredWarning.In(file).Select(warning => (warning.Id, warning.Message))],
        [
            (
                "Assumes",
                "The window determines the plant's state, and the plant stays where the data were. "
                + "The errors shown are on data that the fit has seen."),
        ],
        Excerpt.FromJson(file.Root[Excerpt.Member], lifting.Layout),
        lifting.Simulation is not null,
        View(lifting, predictor));

    private static Subject OfDesign(StoredFile file, DesignDeclaration design, ControlLaw law, StoredCertificate stored)
    {
        LiftingSpec lifting = design.Lifting.ToSpec();
        Proof? proof = design is SosDesignDeclaration sos ? new ProofReader(sos).Read(file.Root["proof"], law) : null;
        var certificate = new Certificate(stored.Statement)
        {
            IsVerified = proof is not null,
            IsBoundRefuted = stored.IsBoundRefuted,
            DecayRate = stored.DecayRate,
        };
        (string verdict, (string Heading, string Text)[] paragraphs) = Wording.Paragraphs(stored.Statement);
        ILookup<bool, (string, string)> isAssumption = paragraphs.ToLookup(paragraph => paragraph.Heading is "Assumes" or "Evidence");
        return new(
            file.Type,
            lifting,
            certificate is { IsVerified: true, IsBoundRefuted: false } ? Standing.Certified : Standing.NoGuarantee,
            verdict,
            [.. isAssumption[false]],
            [.. isAssumption[true]],
            Excerpt.FromJson(file.Root[Excerpt.Member], design.Lifting.Layout),
            design.Lifting.Simulation is not null,
            proof switch
            {
                StructuredProof structured => new StructuredModelView(lifting, structured.Model),
                LiftedProof lifted => new SurrogateView(lifting, lifted.Model),
                _ => View(design.Lifting, StoredPredictor.FromJson(file.Root["predictor"], design.Lifting with { IsLinear = true })),
            })
        {
            Controller = new(lifting, law, proof, certificate),
            Plant = design.Lifting.Simulation is null ? null : new InterpretedPlant(design.Lifting).Equations(),
        };
    }

    private static SurrogateView View(LiftingDeclaration lifting, StoredPredictor predictor) =>
        new(lifting.ToSpec(), [.. Enumerable.Range(0, lifting.Size).Select(predictor.Row)]);
}
