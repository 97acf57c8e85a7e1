using System.Collections.Immutable;
using System.Globalization;
using KoopmanDsl.Model;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Diagnostics;

/// <summary>A diagnostic as a value.</summary>
internal sealed record Problem(DiagnosticDescriptor Descriptor, SourceSpan Location, EquatableArray<string> Arguments)
{
    /// <summary>The property of a diagnostic that holds its <see cref="Replacement"/>.</summary>
    public const string ReplacementKey = "Replacement";

    /// <summary>The text that a code fix may put in place of what is at fault.</summary>
    public string? Replacement { get; init; }

    public bool IsError => Descriptor.DefaultSeverity == DiagnosticSeverity.Error;

    public string Message =>
        string.Format(CultureInfo.InvariantCulture, Descriptor.MessageFormat.ToString(CultureInfo.InvariantCulture), [.. Arguments]);

    public Diagnostic ToDiagnostic(Compilation compilation) => Diagnostic.Create(
        Descriptor,
        Location.ToLocation(compilation),
        Replacement is null ? null : ImmutableDictionary<string, string?>.Empty.Add(ReplacementKey, Replacement),
        messageArgs: [.. Arguments]);
}
