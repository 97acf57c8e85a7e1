using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace KoopmanDsl.CodeFixes;

/// <summary>A fix that starts from the syntax at a diagnostic's location.</summary>
public abstract class SyntaxFix : CodeFixProvider
{
    private protected SyntaxFix(params string[] ids) => FixableDiagnosticIds = ImmutableArray.Create(ids);

    /// <inheritdoc/>
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; }

    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    /// <inheritdoc/>
    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        SyntaxNode? root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (root is not null && root.FullSpan.Contains(diagnostic.Location.SourceSpan)
                && Offer(context.Document, root, root.FindNode(diagnostic.Location.SourceSpan), diagnostic) is { } action)
            {
                context.RegisterCodeFix(action, diagnostic);
            }
        }
    }

    private protected static CodeAction Edit(string title, Document document, Func<SyntaxNode> newRoot) =>
        CodeAction.Create(title, _ => Task.FromResult(document.WithSyntaxRoot(newRoot())), equivalenceKey: title);

    /// <summary>The fix for this node, or null if there is none.</summary>
    private protected abstract CodeAction? Offer(Document document, SyntaxNode root, SyntaxNode node, Diagnostic diagnostic);
}
