using KoopmanDsl.Design;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Reports;

/// <summary>How far a reader may rely on what a report is about.</summary>
internal enum Standing
{
    Certified,

    /// <summary>It is certified, with warnings.</summary>
    Doubted,

    /// <summary>It is certified, but should not be used.</summary>
    Unfit,
    NoGuarantee,
    Failed,
}

/// <summary>All that a report shows. What it does not have is null, and that section is left out.</summary>
/// <param name="Name">The declared type.</param>
/// <param name="Declared">Its signals, its window and its data.</param>
/// <param name="Standing">The kind of verdict.</param>
/// <param name="Verdict">The verdict, in a sentence.</param>
/// <param name="Findings">What stands under the verdict.</param>
/// <param name="Assumptions">What closes the report.</param>
/// <param name="Data">Part of the data.</param>
/// <param name="Model">The model that was fitted to them.</param>
internal sealed record Subject(
    string Name,
    LiftingDeclaration Declared,
    Standing Standing,
    string Verdict,
    IReadOnlyList<Paragraph> Findings,
    IReadOnlyList<Paragraph> Assumptions,
    Excerpt Data,
    IFittedModel Model)
{
    public LiftingSpec Lifting { get; } = Declared.ToSpec();

    public Clock Clock => new(Declared.System.SampleTime);

    public bool IsSimulated => Declared.Simulation is not null;

    /// <summary>The findings that stand above the first figure. Of a certificate that says how far to trust it, that is all.</summary>
    public IEnumerable<Paragraph> Opening => Findings.Any(paragraph => paragraph.Heading == Paragraph.Trust)
        ? Findings.Where(paragraph => paragraph.Heading is Paragraph.Plant or Paragraph.Trust or Paragraph.Next)
        : Findings;

    /// <summary>The sections that a design shows of its loop.</summary>
    public Html? Loop { get; init; }
}
