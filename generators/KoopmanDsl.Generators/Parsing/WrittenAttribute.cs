using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>One of our attributes, on a type or a method in source.</summary>
internal sealed class WrittenAttribute
{
    private const string Suffix = "Attribute";

    private readonly AttributeData _data;

    private WrittenAttribute(ISymbol target, AttributeData data, string className, AttributeSyntax syntax)
    {
        (Target, _data, Syntax) = (target, data, syntax);
        Location = new(
            className.Substring(0, className.Length - Suffix.Length),
            SourceSpan.Of(syntax),
            [.. syntax.ArgumentList?.Arguments.Select((argument, position) =>
                (NameOf(argument, position), SourceSpan.Of(argument))) ?? []]);
    }

    public ISymbol Target { get; }

    public AttributeSyntax Syntax { get; }

    public AttributeLocation Location { get; }

    public string Name => Location.Name;

    /// <summary>False while it is half typed, or where an argument is a constant that only generated code declares.</summary>
    public bool IsBound => _data.AttributeConstructor is { } constructor
        && _data.ConstructorArguments.Length == constructor.Parameters.Length
        && Location.Arguments.Count == _data.ConstructorArguments.Length + _data.NamedArguments.Length
        && _data.ConstructorArguments.Concat(_data.NamedArguments.Select(named => named.Value)).All(a => a.Kind != TypedConstantKind.Error);

    /// <summary>The value of a constructor parameter or a property, or null if it is not written.</summary>
    public object? this[string argument]
    {
        get
        {
            TypedConstant constant = _data.AttributeConstructor?.Parameters.FirstOrDefault(p => p.Name == argument) is { } parameter
                ? _data.ConstructorArguments.ElementAtOrDefault(parameter.Ordinal)
                : _data.NamedArguments.FirstOrDefault(named => named.Key == argument).Value;
            return constant.Kind == TypedConstantKind.Array ? constant : constant.Value;
        }
    }

    /// <summary>Those on a type and on its methods, in an order that does not depend on the order of the compiler's files.</summary>
    public static IReadOnlyList<WrittenAttribute> Within(INamedTypeSymbol type) =>
        [.. type.GetMembers().OfType<IMethodSymbol>().Prepend<ISymbol>(type).SelectMany(On)
            .OrderBy(attribute => Path.GetFileName(attribute.Syntax.SyntaxTree.FilePath), StringComparer.Ordinal)
            .ThenBy(attribute => attribute.Syntax.SpanStart)];

    public static IEnumerable<WrittenAttribute> On(ISymbol target)
    {
        foreach (AttributeData data in target.GetAttributes())
        {
            if (data.AttributeClass is { ContainingNamespace: { Name: "KoopmanDsl", ContainingNamespace.IsGlobalNamespace: true } } type
                && type.ContainingAssembly?.Name == "KoopmanDsl"
                && type.Name.EndsWith(Suffix, StringComparison.Ordinal)
                && data.ApplicationSyntaxReference?.GetSyntax() is AttributeSyntax syntax)
            {
                yield return new(target, data, type.Name, syntax);
            }
        }
    }

    private string NameOf(AttributeArgumentSyntax argument, int position) =>
        (argument.NameEquals?.Name ?? argument.NameColon?.Name)?.Identifier.ValueText
        ?? _data.AttributeConstructor?.Parameters.ElementAtOrDefault(position)?.Name
        ?? "";
}
