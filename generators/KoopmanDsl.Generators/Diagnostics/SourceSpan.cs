using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace KoopmanDsl.Generators.Diagnostics;

/// <summary>A place in a source file. Unlike a <see cref="Location"/>, it keeps no syntax tree alive in the cache.</summary>
internal sealed record SourceSpan(string Path, TextSpan Span, LinePositionSpan Lines)
{
    public static SourceSpan Of(SyntaxNode node) => Of(node.GetLocation());

    public static SourceSpan Of(ISymbol symbol) => Of(symbol.Locations.FirstOrDefault() ?? Location.None);

    public static SourceSpan Of(Location location) =>
        new(location.SourceTree?.FilePath ?? "", location.SourceSpan, location.GetLineSpan().Span);

    /// <summary>Binds to the syntax tree where it can, since <c>#pragma</c> and code fixes need one.</summary>
    public Location ToLocation(Compilation compilation) =>
        compilation.SyntaxTrees.Where(tree => tree.FilePath == Path).Take(2).ToArray() is [var tree] && Span.End <= tree.Length
            ? Location.Create(tree, Span)
            : Location.Create(Path, Span, Lines);
}
