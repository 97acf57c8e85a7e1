using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Backends.CSharp;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators;

/// <summary>Generates the members of systems, liftings and designs. It reads source and stored files, and solves nothing.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class KoopmanGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<Target<SystemDeclaration>> systems = context.Find(AttributeNames.System, DeclarationReader.ReadSystem);
        IncrementalValuesProvider<Target<LiftingDeclaration>> liftings =
            context.Find(AttributeNames.Lifting, DeclarationReader.ReadLifting);
        IncrementalValuesProvider<Target<DesignDeclaration>> designs = DesignKinds.Attributes
            .Select(attribute => context.Find(attribute, DeclarationReader.ReadDesign))
            .Aggregate((first, second) => first.Concat(second));

        context.RequireLanguage(systems.Select(static (found, _) => found.Type).Concat(liftings.Select(static (found, _) => found.Type)));
        (systems, liftings) = (systems.IfLanguageAllows(context), liftings.IfLanguageAllows(context));
        designs = designs.IfLanguageAllows(context);

        IncrementalValueProvider<StoredFiles> files = context.ReadStoredFiles(liftings.StoredTypes().Concat(designs.StoredTypes()));
        liftings = liftings.WithStoredFile(files);
        designs = designs.WithStoredFile(files);

        context.Emit(systems, SystemEmitter.Emit);
        context.Emit(liftings, LiftingEmitter.Emit);
        context.Emit(designs, DesignEmitter.Emit);
        context.Emit(designs.Where(static design => design.Declaration?.Constraints is not null), ConstraintsEmitter.Emit, "-Constraints");

        context.Report(systems);
        context.Report(liftings);
        context.Report(designs);
    }
}
