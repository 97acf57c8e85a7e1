using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace KoopmanDsl.Generators.Pipeline;

/// <summary>In a language too old for the generated code, an editor gets one error, as a build does from the build step.</summary>
internal static class LanguageGate
{
    public const LanguageVersion Oldest = LanguageVersion.CSharp12;

    public static IncrementalValuesProvider<T> IfLanguageAllows<T>(
        this IncrementalValuesProvider<T> targets, IncrementalGeneratorInitializationContext context) =>
        targets.Combine(Language(context)).Where(static both => both.Right >= Oldest).Select(static (both, _) => both.Left);

    /// <summary>A project with none of these declarations may use any version.</summary>
    public static void RequireLanguage<T>(this IncrementalGeneratorInitializationContext context, IncrementalValuesProvider<T> declared) =>
        context.RegisterSourceOutput(
            declared.Collect().Select(static (all, _) => all.IsEmpty).Combine(Language(context)),
            static (output, project) =>
            {
                if (project is (false, < Oldest))
                {
                    output.ReportDiagnostic(Diagnostic.Create(Rules.OldLanguage, Location.None, project.Right.ToDisplayString()));
                }
            });

    private static IncrementalValueProvider<LanguageVersion> Language(IncrementalGeneratorInitializationContext context) =>
        context.ParseOptionsProvider.Select(static (options, _) => ((CSharpParseOptions)options).LanguageVersion);
}
