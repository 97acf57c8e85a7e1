using Microsoft.CodeAnalysis.CSharp;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>Guesses which name a parameter was meant to have.</summary>
internal static class Spelling
{
    /// <summary>The one candidate that differs only in case and underscores, or that is the newest sample of the signal so named.</summary>
    public static string? Closest(string name, IEnumerable<string> candidates) =>
        candidates.Where(SyntaxFacts.IsValidIdentifier).Where(c => Plain(c) == Plain(name) || c == $"{name}_1").ToArray() is [var only]
            ? only
            : null;

    private static string Plain(string name) => name.Replace("_", "").ToUpperInvariant();
}
