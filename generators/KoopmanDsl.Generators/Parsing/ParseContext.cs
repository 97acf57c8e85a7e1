using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>One type that is being parsed: its attributes, and the problems found so far.</summary>
internal sealed class ParseContext(Compilation compilation, INamedTypeSymbol type, CancellationToken cancellation)
{
    private readonly List<Problem> _problems = [];

    public Compilation Compilation => compilation;

    public INamedTypeSymbol Type => type;

    public CancellationToken Cancellation => cancellation;

    public IReadOnlyList<WrittenAttribute> Attributes { get; } = WrittenAttribute.Within(type);

    public HostType? Basis { get; set; }

    public bool HasErrors => _problems.Any(problem => problem.IsError);

    public IReadOnlyList<WrittenAttribute> All(params string[] names) => [.. Attributes.Where(attribute => names.Contains(attribute.Name))];

    /// <summary>A context of its own for a type that this one builds on, whose problems are reported there.</summary>
    public ParseContext For(INamedTypeSymbol other) => new(compilation, other, cancellation);

    public bool IsInProject(ISymbol symbol) => SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, compilation.Assembly);

    public void Report(Problem problem) => _problems.Add(problem);

    public void Report(DiagnosticDescriptor rule, SourceSpan location, params object[] arguments) =>
        Report(new(rule, location, [.. arguments.Select(argument => argument is double number ? Numbers.Format(number) : $"{argument}")]));

    public Parsed<T> Finish<T>(T? declaration)
        where T : Declaration => new(
            HostTypeParser.Describe(type, compilation),
            HasErrors ? null : declaration,
            Basis,
            [.. _problems.Distinct()],
            new(SourceSpan.Of(type), [.. Attributes.Select(attribute => attribute.Location)]));
}
