using KoopmanDsl.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>Finds the source files whose edit can change a declaration.</summary>
internal static class SourceDependencies
{
    public static EquatableArray<string> Of(Compilation compilation, IEnumerable<INamedTypeSymbol> types, CancellationToken cancellation)
    {
        SortedSet<string> paths = new(compilation.SyntaxTrees.Where(HasGlobalUsing).Select(tree => tree.FilePath), StringComparer.Ordinal);
        HashSet<ISymbol> seen = new(SymbolEqualityComparer.Default);
        Stack<SyntaxNode> pending = [];
        void Visit(ISymbol symbol)
        {
            foreach (SyntaxReference reference in symbol.DeclaringSyntaxReferences.Where(r => compilation.ContainsSyntaxTree(r.SyntaxTree)))
            {
                paths.Add(reference.SyntaxTree.FilePath);
                if (symbol is IFieldSymbol or IPropertySymbol or IMethodSymbol)
                {
                    pending.Push(reference.GetSyntax(cancellation));
                }
            }

            if (symbol is IMethodSymbol { PartialImplementationPart: { } body })
            {
                Visit(body);
            }
        }

        foreach (INamedTypeSymbol type in types)
        {
            Visit(type);
            foreach (WrittenAttribute attribute in WrittenAttribute.Within(type))
            {
                pending.Push(attribute.Syntax);
                Visit(attribute.Target);
            }
        }

        while (pending.Count > 0)
        {
            SyntaxNode node = pending.Pop();
            SemanticModel model = compilation.GetSemanticModel(node.SyntaxTree);
            foreach (SimpleNameSyntax name in node.DescendantNodes().OfType<SimpleNameSyntax>())
            {
                if (model.GetSymbolInfo(name, cancellation).Symbol is { } symbol and not INamespaceSymbol && seen.Add(symbol))
                {
                    Visit(symbol);
                }
            }
        }

        return [.. paths];
    }

    private static bool HasGlobalUsing(SyntaxTree tree) =>
        tree.GetCompilationUnitRoot().Usings.Any(directive => directive.GlobalKeyword.IsKind(SyntaxKind.GlobalKeyword));
}
