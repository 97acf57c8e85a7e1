using System.Collections.Immutable;
using KoopmanDsl.CodeFixes;
using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Diagnostics;

namespace KoopmanDsl.Generators.Tests.Editor;

public class CodeFixTests
{
    private const string Logged = """[KoopmanSystem, Input("u", -1, 1), Output("y", -1, 1)] partial class P;""" + "\n";

    [Theory]
    [InlineData("/// <summary/>\n[KoopmanSystem]\npublic static class P;", "static class", "static partial class")]
    [InlineData("record struct Outer\n{\n    [KoopmanSystem] partial class P;\n}", "record struct", "partial record struct")]
    [InlineData(
        Logged + "[Lifting(typeof(P))]\npartial class M\n{\n    [Observable]\n    private double G() => 0;\n}",
        "private",
        "private static")]
    [InlineData("[KoopmanSystem, Input(\"u\", 0, 1, Nominal = 2, Column = 1)] partial class P;", "Nominal = 2, ", "")]
    [InlineData("[KoopmanSystem, SimulatedData] partial class P;", ", SimulatedData", "")]
    [InlineData(Logged + "[Lifting(typeof(P))] partial class M { [Observable] static double G(double y1) => y1 * y1; }", "y1", "y_1")]
    public async Task A_fix_removes_its_diagnostic_and_changes_nothing_else(string source, string before, string after)
    {
        string text = "using KoopmanDsl;\n" + source;
        using AdhocWorkspace workspace = new();
        Document document = workspace.AddProject("App", LanguageNames.CSharp).WithParseOptions(Workbench.ParseOptions)
            .AddMetadataReferences(Workbench.References).AddDocument("File.cs", text);
        Diagnostic diagnostic = Assert.Single(new Workbench(await document.Project.GetCompilationAsync()).Result.Diagnostics);
        CodeFixProvider[] providers = [new AddModifierFix(), new RemoveFix(), new RenameParameterFix()];
        List<CodeAction> actions = [];

        await providers.Single(provider => provider.FixableDiagnosticIds.Contains(diagnostic.Id))
            .RegisterCodeFixesAsync(new(document, diagnostic, (action, _) => actions.Add(action), default));
        var change = (ApplyChangesOperation)Assert.Single(await Assert.Single(actions).GetOperationsAsync(default));
        Document changed = change.ChangedSolution.GetDocument(document.Id);

        Assert.Equal(text.Replace(before, after), (await changed.GetTextAsync()).ToString().ReplaceLineEndings("\n"));
        Assert.Empty(new Workbench(await changed.Project.GetCompilationAsync()).Result.Diagnostics);
    }

    [Fact]
    public async Task Only_attributed_methods_are_excused_from_being_unused()
    {
        Compilation project = Workbench.Compile(Sources.Equation("=> x;", "static double Forgotten() => 0;"));
        ImmutableArray<Diagnostic> reported =
            await project.WithAnalyzers([new EveryMethodIsUnused(), new Suppressor()]).GetAnalyzerDiagnosticsAsync();

        Assert.Equal("Forgotten", Assert.Single(reported, diagnostic => !diagnostic.IsSuppressed).GetMessage(null));
    }

#pragma warning disable RS1001, RS1029, RS2008 // It stands in for the editor's own analyzer, and is never shipped.
    private sealed class EveryMethodIsUnused : DiagnosticAnalyzer
    {
        public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
            [new("IDE0051", "Unused", "{0}", "Style", DiagnosticSeverity.Warning, true)];

        public override void Initialize(AnalysisContext context)
        {
            context.EnableConcurrentExecution();
            context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
            context.RegisterSymbolAction(
                found => found.ReportDiagnostic(Diagnostic.Create(SupportedDiagnostics[0], found.Symbol.Locations[0], found.Symbol.Name)),
                SymbolKind.Method);
        }
    }
}
