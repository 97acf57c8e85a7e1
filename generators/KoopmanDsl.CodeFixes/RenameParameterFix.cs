using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Rename;

namespace KoopmanDsl.CodeFixes;

/// <summary>Renames a parameter to the signal that it nearly spells, which the generator puts in the diagnostic.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class RenameParameterFix() : SyntaxFix("KOOP009")
{
    private protected override CodeAction? Offer(Document document, SyntaxNode root, SyntaxNode node, Diagnostic diagnostic) =>
        node is ParameterSyntax && diagnostic.Properties.TryGetValue("Replacement", out string? name) && name is not null
            ? CodeAction.Create(
                $"Rename to '{name}'", cancellation => RenameAsync(document, node, name, cancellation), equivalenceKey: name)
            : null;

    private static async Task<Solution> RenameAsync(Document document, SyntaxNode parameter, string name, CancellationToken cancellation)
    {
        SemanticModel? model = await document.GetSemanticModelAsync(cancellation).ConfigureAwait(false);
        return model?.GetDeclaredSymbol(parameter, cancellation) is { } symbol
            ? await Renamer.RenameSymbolAsync(document.Project.Solution, symbol, default, name, cancellation).ConfigureAwait(false)
            : document.Project.Solution;
    }
}
