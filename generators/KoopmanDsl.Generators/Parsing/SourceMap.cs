using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Model;

namespace KoopmanDsl.Generators.Parsing;

/// <summary>
/// Where one attribute and its arguments stand. Names are as a user writes them: <c>CsvData</c>, <c>path</c>, <c>Rows</c>.
/// </summary>
internal sealed record AttributeLocation(string Name, SourceSpan Span, EquatableArray<(string Name, SourceSpan Span)> Arguments)
{
    /// <summary>The argument if it is written, or else the attribute.</summary>
    public SourceSpan Locate(string? argument) => Arguments.FirstOrDefault(written => written.Name == argument).Span ?? Span;
}

/// <summary>Where a type's name stands, and the attributes on it and on its methods, in declared order.</summary>
internal sealed record SourceMap(SourceSpan Type, EquatableArray<AttributeLocation> Attributes)
{
    /// <summary>The closest place that exists: the argument, the <paramref name="index"/>th attribute of that name, or the type.</summary>
    public SourceSpan Locate(string attribute, string? argument = null, int index = 0) =>
        Attributes.Where(written => written.Name == attribute).ElementAtOrDefault(index)?.Locate(argument) ?? Type;
}
