using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using static KoopmanDsl.Generators.Parsing.ParserThresholds;

namespace KoopmanDsl.Generators.Parsing.Equations;

/// <summary>Ends the reading of a method body at the first syntax outside the subset. It never leaves the parser.</summary>
internal sealed class UnreadableException(Problem problem) : Exception(problem.Message)
{
    public UnreadableException(SyntaxNode syntax, string cure)
        : this(new Problem(Rules.UnsupportedSyntax, SourceSpan.Of(syntax), [Quote(syntax), cure]))
    {
    }

    public Problem Problem { get; } = problem;

    private static string Quote(SyntaxNode syntax)
    {
        string text = syntax.ToString();
        string start = new([.. text.TakeWhile(c => c is not ('\r' or '\n')).Take(QuotedLength)]);
        return start.Length < text.Length ? start + "…" : start;
    }
}
