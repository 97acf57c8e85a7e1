using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Editing;

namespace KoopmanDsl.CodeFixes;

/// <summary>Makes a type partial, or a method static.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class AddModifierFix() : SyntaxFix("KOOP001", "KOOP011")
{
    private protected override CodeAction? Offer(Document document, SyntaxNode root, SyntaxNode node, Diagnostic diagnostic)
    {
        var generator = SyntaxGenerator.GetGenerator(document);
        CodeAction Add(string title, DeclarationModifiers modifier) =>
            Edit(title, document, () => root.ReplaceNode(node, generator.WithModifiers(node, generator.GetModifiers(node) | modifier)));

        return node switch
        {
            TypeDeclarationSyntax => Add("Make the type partial", DeclarationModifiers.Partial),
            MethodDeclarationSyntax => Add("Make the method static", DeclarationModifiers.Static),
            _ => null,
        };
    }
}
