using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The subject of a report on a stored file. A design whose proof fails the exact check gets none.</summary>
internal static class StoredSubject
{
    /// <exception cref="CommandException">The file is damaged, or its proof does not hold.</exception>
    public static Subject Read(string path)
    {
        try
        {
            return Of(CheckedFile.Usable(path, $"No report on '{path}'"));
        }
        catch (FormatException fault)
        {
            throw new CommandException(
                $"No report on '{path}': it has the wrong shape ({fault.Message}). Delete it and build its project again.", fault);
        }
    }

    /// <param name="file">A file that has been checked.</param>
    public static Subject Of(StoredFile file) => file switch
    {
        { Declaration: LiftingDeclaration lifting, Predictor: { } predictor } =>
            OfLifting(file, lifting, SurrogateView.Of(lifting, predictor)),
        { Declaration: LiftingDeclaration lifting, Model: not null } => OfLifting(file, lifting, ProcessView.In(file, lifting)),
        { Declaration: DesignDeclaration design, Law: not null, Certificate: { } certificate } => OfDesign(file, design, certificate),
        _ => throw new FormatException("it has neither a predictor nor a law"),
    };

    private static Subject OfLifting(StoredFile file, LiftingDeclaration lifting, IFittedModel model) => new(
        file.Type,
        lifting,
        Standing.NoGuarantee,
        "A predictor: a fitted model, with no controller and no certificate.",
        [.. StoredWarning.In(file).Select(warning => new Paragraph(warning.Id, warning.Message))],
        [
            new(
                Paragraph.Assumes,
                "The window determines the plant's state, and the plant stays where the data were. "
                + "The errors shown are on data that the fit has seen."),
        ],
        Excerpt.In(file, lifting, file.Model is not null),
        model);

    private static Standing StandingOf(CertificateParts certificate) => certificate switch
    {
        { IsGuarantee: false } => Standing.NoGuarantee,
        { Verdict: Wording.VerifiedInDoubt } => Standing.Unfit,
        { Verdict: Wording.VerifiedWithWarnings or Wording.VerifiedWithCare } => Standing.Doubted,
        _ => Standing.Certified,
    };

    private static Subject OfDesign(StoredFile file, DesignDeclaration design, CertificateParts certificate)
    {
        Subject subject = new(
            file.Type,
            design.Lifting,
            StandingOf(certificate),
            certificate.Verdict,
            [.. certificate.Paragraphs.Where(paragraph => !paragraph.IsAssumption)],
            [.. certificate.Paragraphs.Where(paragraph => paragraph.IsAssumption)],
            Excerpt.In(file, design.Lifting, design.Kind.UsesProcessModel),
            design.Designer().ReadModel(design, file));
        return subject with { Loop = KindSections.Of(design.Kind, subject, file) };
    }
}
