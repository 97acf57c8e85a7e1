using System.Globalization;
using KoopmanDsl.Cli.Build.Stamps;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace KoopmanDsl.Cli.Build;

/// <summary>The project as the generator will see it, and what it declares.</summary>
internal sealed class ProjectCompilation
{
    private readonly SyntaxTree[] _dependencies;
    private readonly BuildRequest _request;
    private readonly CSharpCompilation _compilation;

    public ProjectCompilation(BuildRequest request, IReadOnlyList<SourceFile> sources)
    {
        LanguageVersion language = LanguageVersionFacts.TryParse(request.Settings["language"], out LanguageVersion parsed)
            ? parsed
            : LanguageVersion.Preview;
        CSharpParseOptions syntax = new CSharpParseOptions(language, DocumentationMode.None, preprocessorSymbols: request.List("defines"))
            .WithFeatures(request.List("features").Select(text => text.Split('=', 2)).Select(f => KeyValuePair.Create(f[0], f[^1])));
        _request = request;
        _compilation = CSharpCompilation.Create(
            request.Settings["assembly"],
            [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, syntax, source.Path))],
            [.. request.References.Where(reference => File.Exists(reference[1])).Select(Reference)],
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        Declarations = DeclarationReader.Read(_compilation);
        _dependencies = [.. _compilation.SyntaxTrees.Where(tree => Declarations.SourceFiles.Contains(tree.FilePath))];
    }

    public ProjectDeclarations Declarations { get; }

    /// <summary>Tells, without a compiler, whether an edit can matter to these declarations.</summary>
    public SourceScreen Screen() => new(
        Declarations.SourceFiles,
        _dependencies.SelectMany(tree => tree.GetRoot().DescendantTokens())
            .Where(token => token.IsKind(SyntaxKind.IdentifierToken)).Select(token => token.ValueText),
        _dependencies.SelectMany(tree => tree.GetCompilationUnitRoot().Usings).SelectMany(AttributeAlias).Concat(AttributeNames.Roles));

    /// <summary>Reports the errors in the declarations. The build then stops, so the generator never repeats them.</summary>
    public void ReportErrors(BuildLog log)
    {
        if (!Prerequisites.AreMet(_request, _compilation, log))
        {
            return;
        }

        Problem[] errors = [.. Declarations.Problems.Where(problem => problem.IsError)];

        // Where the syntax is broken, that is the cause, and what the parser made of it is noise.
        Diagnostic[] broken = errors.Length == 0
            ? []
            : [.. _dependencies.SelectMany(tree => tree.GetDiagnostics())
                .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)];
        foreach (Diagnostic error in broken)
        {
            log.Report(error.Id, isError: true, SourceSpan.Of(error.Location), error.GetMessage(CultureInfo.InvariantCulture));
        }

        Array.ForEach(broken.Length == 0 ? errors : [], log.Report);
    }

    private static PortableExecutableReference Reference(string[] reference) => MetadataReference.CreateFromFile(
        reference[1], new(aliases: [.. reference[0].Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries)]));

    private static IEnumerable<string> AttributeAlias(UsingDirectiveSyntax directive) =>
        directive.Alias?.Name.Identifier.ValueText is { } alias
            && directive.NamespaceOrType.ToString().EndsWith(SourceScreen.Suffix, StringComparison.Ordinal)
            ? [alias]
            : [];
}
