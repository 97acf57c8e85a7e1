using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;

namespace KoopmanDsl.CodeFixes;

/// <summary>Removes a nominal that is out of range, or an argument or attribute that has no effect.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class RemoveFix() : SyntaxFix("KOOP008", "KOOP020")
{
    private protected override CodeAction? Offer(Document document, SyntaxNode root, SyntaxNode node, Diagnostic diagnostic)
    {
        string? title = node switch
        {
            AttributeArgumentSyntax { NameEquals: { } name } => $"Remove {name.Name}",
            AttributeSyntax attribute => $"Remove [{attribute.Name}]",
            _ => null,
        };
        return title is null ? null : Edit(title, document, () => SyntaxGenerator.GetGenerator(document).RemoveNode(root, node));
    }
}
