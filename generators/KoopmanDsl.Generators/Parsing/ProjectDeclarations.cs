using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Everything that a project declares.</summary>
/// <param name="Systems">Its systems. One in a referenced project appears only inside the liftings that name it.</param>
/// <param name="Liftings">Its liftings.</param>
/// <param name="Designs">Its designs.</param>
/// <param name="SourceFiles">The files that these were read from, with those of the constants and methods that they use.</param>
internal sealed record ProjectDeclarations(
    EquatableArray<Parsed<SystemDeclaration>> Systems,
    EquatableArray<Parsed<LiftingDeclaration>> Liftings,
    EquatableArray<Parsed<DesignDeclaration>> Designs,
    EquatableArray<string> SourceFiles)
{
    public IReadOnlyList<Problem> Problems =>
        [.. Systems.SelectMany(s => s.Problems), .. Liftings.SelectMany(l => l.Problems), .. Designs.SelectMany(d => d.Problems)];

    /// <summary>The types that have a stored file: the liftings with data, and the designs.</summary>
    public IReadOnlyList<HostType> StoredTypes =>
    [
        .. Liftings.Where(lifting => lifting.Declaration?.HasData == true).Select(lifting => lifting.Type),
        .. Designs.Where(design => design.Declaration is not null).Select(design => design.Type),
    ];

    /// <summary>Null if the system is in another project.</summary>
    public Parsed<SystemDeclaration>? SystemOf(Parsed<LiftingDeclaration> lifting) => Systems.FirstOrDefault(s => s.Type == lifting.Basis);
}
