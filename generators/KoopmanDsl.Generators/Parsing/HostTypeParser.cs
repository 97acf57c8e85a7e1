using System.Runtime.InteropServices;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Checks that members can be generated for a type.</summary>
internal static class HostTypeParser
{
    public static HostType Describe(INamedTypeSymbol type, Compilation compilation)
    {
        List<string> parts = [];
        for (INamespaceSymbol? space = type.ContainingNamespace; space is { IsGlobalNamespace: false }; space = space.ContainingNamespace)
        {
            parts.Insert(0, space.Name);
        }

        return new([.. parts], [.. Nesting(type).Select(level => (Keyword(level), level.Name))])
        {
            HasOwnLayout = Layout(type) is not null,
            OwnMembers =
                [.. HostType.YieldingMembers.Where(name => type.Name == name || HasMember(type, name) || Uses(type, name, compilation))],
        };
    }

    /// <summary>What the type's own <c>[StructLayout]</c> asks for, if it has one.</summary>
    public static LayoutKind? Layout(INamedTypeSymbol type) => type.GetAttributes()
        .Where(attribute => attribute.AttributeClass?.ToDisplayString() == typeof(StructLayoutAttribute).FullName)
        .Select(attribute => attribute.ConstructorArguments.FirstOrDefault() switch
        {
            { Kind: TypedConstantKind.Enum, Value: int kind } => (LayoutKind?)kind,
            { Kind: TypedConstantKind.Primitive, Value: short kind } => (LayoutKind)kind,
            _ => LayoutKind.Auto,
        })
        .FirstOrDefault();

    /// <summary>Gives the attribute that makes the type a declaration, or null if its arguments cannot be read.</summary>
    /// <param name="context">The type.</param>
    /// <param name="role">That attribute's name.</param>
    /// <param name="companions">The other attributes that mean something beside it.</param>
    public static WrittenAttribute? Check(ParseContext context, string role, params string[] companions)
    {
        foreach (INamedTypeSymbol level in Nesting(context.Type))
        {
            CheckLevel(context, level);
        }

        if (context.All([.. AttributeNames.Roles]) is [var first, var second, ..])
        {
            context.Report(
                Rules.UnsupportedType, second.Location.Span, context.Type.Name, $"it is already a [{first.Name}]. Use a type for each");
        }

        foreach (WrittenAttribute stray in context.Attributes.Where(a => !AttributeNames.Roles.Concat(companions).Contains(a.Name)))
        {
            context.Report(Rules.Ignored, stray.Location.Span, $"[{stray.Name}]", $"on a [{role}]");
        }

        WrittenAttribute[] unbound = [.. context.Attributes.Where(attribute => !attribute.IsBound)];
        foreach (WrittenAttribute attribute in unbound)
        {
            context.Report(
                Rules.InvalidArgument,
                attribute.Location.Span,
                $"The arguments of [{attribute.Name}] cannot be read. Complete them, with constants that are not generated.");
        }

        return unbound.Length == 0 && context.All(role) is [var main, ..] ? main : null;
    }

    /// <summary>Reports the type, and its members, where they have the name of a generated member and cannot be overloads of it.</summary>
    public static void CheckNames(ParseContext context, string[] methods, string[] values)
    {
        foreach (ISymbol symbol in context.Type.GetMembers().Prepend(context.Type))
        {
            bool isOverload = symbol is IMethodSymbol method && method.Parameters.All(parameter => !parameter.Type.IsRefLikeType);
            if (values.Contains(symbol.Name) || (methods.Contains(symbol.Name) && !isOverload))
            {
                context.Report(Rules.ReservedName, SourceSpan.Of(symbol), symbol.Name);
            }
        }
    }

    private static void CheckLevel(ParseContext context, INamedTypeSymbol level)
    {
        foreach (TypeDeclarationSyntax syntax in level.DeclaringSyntaxReferences.Select(r => r.GetSyntax()).OfType<TypeDeclarationSyntax>())
        {
            if (!syntax.Modifiers.Any(SyntaxKind.PartialKeyword))
            {
                context.Report(Rules.NotPartial, SourceSpan.Of(syntax.Identifier.GetLocation()), level.Name);
            }
        }

        string? obstacle = level.Arity > 0 ? "it is generic. Remove its type parameters"
            : level.IsFileLocal ? "generated code cannot extend a file-local type. Make it internal"
            : !level.CanBeReferencedByName ? "it has no name. Give it one"
            : HasTwin(level) ? "another declaration's name differs only in case, and their files would collide. Rename one"
            : null;
        if (obstacle is not null)
        {
            context.Report(Rules.UnsupportedType, SourceSpan.Of(level), level.Name, obstacle);
        }
    }

    private static bool HasMember(INamedTypeSymbol? type, string name) =>
        type is not null && (!type.GetMembers(name).IsEmpty || HasMember(type.BaseType, name));

    /// <summary>Whether its code means something else by this name, such as an enum or a primary constructor's parameter.</summary>
    /// <remarks>A generated member would hide that. It cannot hide a local, or a type where only a type may stand.</remarks>
    private static bool Uses(INamedTypeSymbol type, string name, Compilation compilation)
    {
        bool IsBare(SimpleNameSyntax use) =>
            use.Identifier.ValueText == name && !SyntaxFacts.IsInTypeOnlyContext(use) && use.Parent switch
            {
                MemberAccessExpressionSyntax access => access.Expression == use,
                AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax } initializer => initializer.Right == use,
                _ => use.Parent is not (MemberBindingExpressionSyntax or NameColonSyntax or NameEqualsSyntax),
            };
        bool WouldBeHidden(SimpleNameSyntax use) => compilation.GetSemanticModel(use.SyntaxTree).GetSymbolInfo(use).Symbol switch
        {
            null or ILocalSymbol or IRangeVariableSymbol or IMethodSymbol { MethodKind: MethodKind.LocalFunction } => false,
            IParameterSymbol parameter =>
                parameter.ContainingSymbol.DeclaringSyntaxReferences.Any(owner => owner.GetSyntax() is TypeDeclarationSyntax),
            _ => true,
        };
        return type.DeclaringSyntaxReferences.Where(part => compilation.ContainsSyntaxTree(part.SyntaxTree))
            .SelectMany(part => part.GetSyntax().DescendantNodes()).OfType<SimpleNameSyntax>().Where(IsBare).Any(WouldBeHidden);
    }

    private static bool HasTwin(INamedTypeSymbol type) => type.ContainingSymbol is INamespaceOrTypeSymbol container
        && container.GetTypeMembers()
            .Where(other => other.Arity == 0 && other.Name.Equals(type.Name, StringComparison.OrdinalIgnoreCase))
            .Count(other => WrittenAttribute.On(other).Any()) > 1;

    private static IEnumerable<INamedTypeSymbol> Nesting(INamedTypeSymbol? type) =>
        type is null ? [] : [.. Nesting(type.ContainingType), type];

    private static string Keyword(INamedTypeSymbol type) => (type.TypeKind, type.IsRecord) switch
    {
        (TypeKind.Interface, _) => "interface",
        (TypeKind.Struct, true) => "record struct",
        (TypeKind.Struct, false) => "struct",
        (_, true) => "record",
        _ => "class",
    };
}
