using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Pipeline;

/// <summary>Why a stored file is not compiled in.</summary>
internal sealed record StoredFileRefusal(DiagnosticDescriptor Rule, string FileName, string Reason)
{
    public Problem At(SourceSpan location) => new(Rule, location, [FileName, Reason]);
}
