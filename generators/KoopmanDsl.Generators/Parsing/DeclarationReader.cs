using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>The parser's front door, for the generator one type at a time, and for the build step all at once.</summary>
internal static class DeclarationReader
{
    public static ProjectDeclarations Read(Compilation compilation, CancellationToken cancellation = default)
    {
        ILookup<string?, INamedTypeSymbol> types = TypesIn(compilation.Assembly.GlobalNamespace).ToLookup(type => RoleOf(type)?.Name);
        return new(
            [.. types[AttributeNames.System].Select(type => ReadSystem(new(compilation, type, cancellation)))],
            [.. types[AttributeNames.Lifting].Select(type => ReadLifting(new(compilation, type, cancellation)))],
            [.. DesignKinds.Attributes.SelectMany(attribute => types[attribute])
                .Select(type => ReadDesign(new(compilation, type, cancellation)))],
            SourceDependencies.Of(compilation, AttributeNames.Roles.SelectMany(role => types[role]), cancellation));
    }

    /// <summary>The attribute that makes a type a declaration. Where there are several, which is an error, it is the first.</summary>
    public static WrittenAttribute? RoleOf(INamedTypeSymbol type) =>
        WrittenAttribute.On(type).FirstOrDefault(attribute => AttributeNames.Roles.Contains(attribute.Name));

    public static Parsed<SystemDeclaration> ReadSystem(ParseContext context) => context.Finish(SystemParser.Parse(context));

    public static Parsed<LiftingDeclaration> ReadLifting(ParseContext context) => context.Finish(LiftingParser.Parse(context));

    public static Parsed<DesignDeclaration> ReadDesign(ParseContext context) => context.Finish(DesignParser.Parse(context));

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) => container.GetMembers()
        .OfType<INamespaceOrTypeSymbol>()
        .OrderBy(member => member.Name, StringComparer.Ordinal)
        .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));
}
