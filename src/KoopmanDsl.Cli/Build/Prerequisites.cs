using KoopmanDsl.Cli.Build.Stamps;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Pipeline;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace KoopmanDsl.Cli.Build;

/// <summary>What a project needs before its declarations mean anything. Without it, the compiler names all but the cause.</summary>
internal static class Prerequisites
{
    /// <summary>Reports the first that is missing. A project whose declarations are all switched off by <c>#if</c> needs none.</summary>
    public static bool AreMet(BuildRequest request, CSharpCompilation compilation, BuildLog log)
    {
        bool oldFramework = request.IsSet("oldFramework");
        if ((!oldFramework && compilation.LanguageVersion >= LanguageGate.Oldest) || !Declares(compilation))
        {
            return true;
        }

        log.Report(
            oldFramework ? Rules.OldFramework : Rules.OldLanguage,
            log.Project,
            oldFramework ? request.Settings["framework"] : compilation.LanguageVersion.ToDisplayString());
        return false;
    }

    // From the syntax alone, since an old framework gets no assembly to bind the attributes to.
    private static bool Declares(Compilation compilation)
    {
        SyntaxNode[] nodes = [.. compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes())];
        return nodes.Any(node => node is IdentifierNameSyntax { Identifier.ValueText: nameof(KoopmanDsl) })
            && nodes.Any(node => node is AttributeSyntax or UsingDirectiveSyntax { Alias: not null }
                && node.DescendantTokens().Any(token => SourceScreen.IsRole(token.ValueText)));
    }
}
