using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Follows a <c>typeof</c> to the declaration that it names.</summary>
internal static class ReferenceParser
{
    public static SystemDeclaration? System(ParseContext context, WrittenAttribute lifting)
    {
        if (Follow(context, lifting, "system", AttributeNames.System) is not { } type)
        {
            return null;
        }

        if (context.IsInProject(type))
        {
            return SystemParser.Parse(context.For(type));
        }

        try
        {
            AttributeData? stamp = Find(type, "KoopmanDsl.CompilerServices.GeneratedSystemAttribute");
            return SystemDeclaration.FromJson(JsonReader.Parse(stamp?.ConstructorArguments.FirstOrDefault().Value as string ?? ""));
        }
        catch (FormatException)
        {
            const string Cure = "its assembly holds no declaration that this version can read. Build it with the same KoopmanDsl";
            context.Report(Rules.WrongReference, lifting.Location.Locate("system"), type.Name, AttributeNames.System, Cure);
            return null;
        }
    }

    public static LiftingDeclaration? Lifting(ParseContext context, WrittenAttribute design)
    {
        INamedTypeSymbol? type = Follow(context, design, "lifting", AttributeNames.Lifting);
        if (type is not null && !context.IsInProject(type))
        {
            context.Report(Rules.ForeignLifting, design.Location.Locate("lifting"), type.Name);
            return null;
        }

        return type is null ? null : LiftingParser.Parse(context.For(type));
    }

    private static INamedTypeSymbol? Follow(ParseContext context, WrittenAttribute attribute, string argument, string role)
    {
        if (attribute[argument] is INamedTypeSymbol type && Find(type.OriginalDefinition, AttributeNames.MetadataName(role)) is not null)
        {
            context.Basis = HostTypeParser.Describe(type, context.Compilation);
            return type.OriginalDefinition;
        }

        string name = (attribute[argument] as ITypeSymbol)?.ToDisplayString() ?? "null";
        context.Report(Rules.WrongReference, attribute.Location.Locate(argument), name, role, "name a type that has this attribute");
        return null;
    }

    private static AttributeData? Find(INamedTypeSymbol type, string attribute) =>
        type.GetAttributes().FirstOrDefault(data => data.AttributeClass?.ToDisplayString() == attribute);
}
