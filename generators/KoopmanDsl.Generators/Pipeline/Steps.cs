using System.Text;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Backends.CSharp;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace KoopmanDsl.Generators.Pipeline;

/// <summary>
/// The steps of the generator. Each yields values that compare by content, which is what lets the compiler skip the next.
/// </summary>
internal static class Steps
{
    /// <summary>Tests find our steps by this start of their tracking names.</summary>
    public const string Prefix = "Koopman.";

    public static IncrementalValuesProvider<Target<T>> Find<T>(
        this IncrementalGeneratorInitializationContext context, string role, Func<ParseContext, Parsed<T>> parse)
        where T : Declaration => context.SyntaxProvider
            .ForAttributeWithMetadataName(
                AttributeNames.MetadataName(role),
                static (node, _) => node is TypeDeclarationSyntax,
                (found, cancellation) => Owns(found, role, out INamedTypeSymbol type)
                    && parse(new(found.SemanticModel.Compilation, type, cancellation)) is var parsed
                        ? new Target<T>(parsed.Type, parsed.Declaration, parsed.Basis, parsed.Problems)
                        : null)
            .Where(static target => target is not null)
            .WithTrackingName(Prefix + role)!;

    public static IncrementalValuesProvider<T> Concat<T>(this IncrementalValuesProvider<T> first, IncrementalValuesProvider<T> second) =>
        first.Collect().Combine(second.Collect()).SelectMany(static (both, _) => both.Left.AddRange(both.Right));

    public static IncrementalValuesProvider<HostType> StoredTypes<T>(this IncrementalValuesProvider<Target<T>> targets)
        where T : Declaration => targets.Where(static target => target.NeedsStoredFile).Select(static (target, _) => target.Type);

    public static IncrementalValueProvider<StoredFiles> ReadStoredFiles(
        this IncrementalGeneratorInitializationContext context, IncrementalValuesProvider<HostType> types) =>
        context.AdditionalTextsProvider
            .Where(static text => text.Path.EndsWith(StoredFileName.Suffix, StringComparison.OrdinalIgnoreCase))
            .Select(static (text, cancellation) => (
                Path.GetFileName(text.Path),
                text.GetText(cancellation) is { } content ? StoredFileReading.Of(content.ToString()) : new(null, "it cannot be read")))
            .WithTrackingName(Prefix + "Reading")
            .Collect()
            .Combine(types.Collect())
            .Select(static (both, _) => new StoredFiles([.. both.Left], [.. both.Right]))
            .WithTrackingName(Prefix + nameof(StoredFiles));

    public static IncrementalValuesProvider<Target<T>> WithStoredFile<T>(
        this IncrementalValuesProvider<Target<T>> targets, IncrementalValueProvider<StoredFiles> files)
        where T : Declaration =>
        targets.Combine(files).Select(static (both, _) => both.Right.Attach(both.Left)).WithTrackingName(Prefix + "Attached");

    /// <summary>Adds one file for each valid target. Files for the same type differ in <paramref name="suffix"/>.</summary>
    public static void Emit<T>(
        this IncrementalGeneratorInitializationContext context,
        IncrementalValuesProvider<Target<T>> targets,
        Action<SourceFile, T, StoredFile?> emit,
        string suffix = "")
        where T : Declaration => context.RegisterSourceOutput(
            targets.Select(static (target, _) => target with { Problems = [], Refusal = null }),
            (output, target) =>
            {
                if (target.Declaration is not null)
                {
                    SourceFile source = new(target.Type, target.Basis);
                    emit(source, target.Declaration, target.File);
                    output.AddSource($"{target.Type.QualifiedName}{suffix}.g.cs", SourceText.From(source.ToString(), Encoding.UTF8));
                }
            });

    public static void Report<T>(this IncrementalGeneratorInitializationContext context, IncrementalValuesProvider<Target<T>> targets)
        where T : Declaration => context.RegisterSourceOutput(
            targets.Combine(context.CompilationProvider)
                .SelectMany(static (both, _) => Problems(both.Left, both.Right).Select(problem => problem.ToDiagnostic(both.Right)))
                .WithTrackingName(Prefix + "Diagnostics"),
            static (output, diagnostic) => output.ReportDiagnostic(diagnostic));

    // Half-typed code can mark a type twice. Only the declaration with the first mark speaks for it.
    private static bool Owns(GeneratorAttributeSyntaxContext found, string role, out INamedTypeSymbol type)
    {
        type = (found.TargetSymbol as INamedTypeSymbol)!;
        return type is not null && DeclarationReader.RoleOf(type) is { } mark && mark.Name == role
            && mark.Syntax.Parent?.Parent == found.TargetNode;
    }

    private static IEnumerable<Problem> Problems<T>(Target<T> target, Compilation compilation)
        where T : Declaration => target.Refusal is { } refusal
            && compilation.Assembly.GetTypeByMetadataName(target.Type.MetadataName) is { } type
                ? target.Problems.Append(refusal with { Location = DeclarationReader.RoleOf(type)?.Location.Span ?? SourceSpan.Of(type) })
                : target.Problems;
}
