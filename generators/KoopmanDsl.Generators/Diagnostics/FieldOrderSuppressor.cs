using System.Collections.Immutable;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Backends.CSharp;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace KoopmanDsl.Generators.Diagnostics;

/// <summary>Keeps "no defined ordering between fields" off a sequential controller struct whose own fields are all in one part.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class FieldOrderSuppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor Rule =
        new("KOOP902", "CS0282", "The field that KoopmanDsl generates is private, and works in any place.");

    /// <inheritdoc/>
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions => [Rule];

    /// <inheritdoc/>
    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (Diagnostic diagnostic in context.ReportedDiagnostics)
        {
            if (diagnostic.Location.SourceTree is { } tree
                && tree.GetRoot(context.CancellationToken).FindNode(diagnostic.Location.SourceSpan) is var node
                && context.GetSemanticModel(tree).GetDeclaredSymbol(node, context.CancellationToken) is INamedTypeSymbol type
                && DeclarationReader.RoleOf(type) is not null && PartsWithOwnFields(type) == 1)
            {
                context.ReportSuppression(Suppression.Create(Rule, diagnostic));
            }
        }
    }

    private static int PartsWithOwnFields(INamedTypeSymbol type) => type.DeclaringSyntaxReferences.Count(part => type.GetMembers()
        .Where(member => member is IFieldSymbol { IsStatic: false, Name: not LoopStruct.Field })
        .SelectMany(field => field.Locations)
        .Any(place => place.SourceTree == part.SyntaxTree && part.Span.Contains(place.SourceSpan)));
}
