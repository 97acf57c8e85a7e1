using System.Collections.Immutable;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Backends.CSharp;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace KoopmanDsl.Generators.Diagnostics;

/// <summary>
/// Keeps "private member is unused" off equations and observables, which are read and never called, and "no defined ordering between
/// fields" off a sequential controller struct whose own fields are all in one part.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class Suppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor Unused = new("KOOP901", "IDE0051", "The KoopmanDsl generator reads this method.");
    private static readonly SuppressionDescriptor FieldOrder =
        new("KOOP902", "CS0282", "The field that KoopmanDsl generates is private, and works in any place.");

    /// <inheritdoc/>
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions => [Unused, FieldOrder];

    /// <inheritdoc/>
    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (Diagnostic diagnostic in context.ReportedDiagnostics)
        {
            if (diagnostic.Location.SourceTree is { } tree
                && tree.GetRoot(context.CancellationToken).FindNode(diagnostic.Location.SourceSpan) is var node
                && RuleFor(context.GetSemanticModel(tree).GetDeclaredSymbol(node, context.CancellationToken)) is { } rule
                && rule.SuppressedDiagnosticId == diagnostic.Id)
            {
                context.ReportSuppression(Suppression.Create(rule, diagnostic));
            }
        }
    }

    private static SuppressionDescriptor? RuleFor(ISymbol? symbol) => symbol switch
    {
        IMethodSymbol method when WrittenAttribute.On(method).Any() => Unused,
        INamedTypeSymbol type when DeclarationReader.RoleOf(type) is not null && PartsWithOwnFields(type) == 1 => FieldOrder,
        _ => null,
    };

    private static int PartsWithOwnFields(INamedTypeSymbol type) => type.DeclaringSyntaxReferences.Count(part => type.GetMembers()
        .Where(member => member is IFieldSymbol { IsStatic: false, Name: not LoopStruct.Field })
        .SelectMany(field => field.Locations)
        .Any(place => place.SourceTree == part.SyntaxTree && part.Span.Contains(place.SourceSpan)));
}
