using KoopmanDsl.Design;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Reports;

/// <summary>How far a reader may rely on what a report is about.</summary>
internal enum Standing
{
    Certified,
    NoGuarantee,
    Failed,
}

/// <summary>All that a report shows. What it does not have is null, and that section is left out.</summary>
/// <param name="Name">The declared type.</param>
/// <param name="Lifting">Its signals and window.</param>
/// <param name="Standing">The kind of verdict.</param>
/// <param name="Verdict">The verdict, in a sentence.</param>
/// <param name="Findings">What stands under the verdict.</param>
/// <param name="Assumptions">What closes the report.</param>
/// <param name="Data">Part of the data.</param>
/// <param name="IsSimulated">Whether the data are simulated.</param>
/// <param name="Model">The model that was fitted to them.</param>
internal sealed record Subject(
    string Name,
    LiftingSpec Lifting,
    Standing Standing,
    string Verdict,
    IReadOnlyList<Paragraph> Findings,
    IReadOnlyList<Paragraph> Assumptions,
    Excerpt Data,
    bool IsSimulated,
    IFittedModel Model)
{
    public required Clock Clock { get; init; }

    /// <summary>A regulator.</summary>
    public Controller? Controller { get; init; }

    /// <summary>The sections on a controller of a process model.</summary>
    public Html Loop { get; init; } = Html.Empty;

    /// <summary>The equations that made the data, where they are simulated.</summary>
    public PlantEquations? Plant { get; init; }
}
