using System.Globalization;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using Microsoft.CodeAnalysis.CSharp;

namespace KoopmanDsl.Generators.Emit;

/// <summary>Values as C# source. All of a user's text reaches generated code through here.</summary>
internal static class CSharp
{
    public const string Inline = "[MethodImpl(MethodImplOptions.AggressiveInlining)]";

    public static string Literal(double value) => Numbers.Format(value) switch
    {
        "NaN" => "double.NaN",
        "Infinity" => "double.PositiveInfinity",
        "-Infinity" => "double.NegativeInfinity",
        var text => text.Contains('.') || text.Contains('E') ? text : text + ".0",
    };

    public static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    public static string Literal(bool value) => value ? "true" : "false";

    /// <summary><c>value + offset</c>, with no addition of zero.</summary>
    public static string Plus(string value, double offset) =>
        offset == 0 ? value : $"{value} {(offset < 0 ? '-' : '+')} {Literal(Math.Abs(offset))}";

    public static string Identifier(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None
        && SyntaxFacts.GetContextualKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    public static string Reference(HostType type) =>
        "global::" + string.Join(".", type.Namespace.Concat(type.Nesting.Select(level => level.Name)).Select(Identifier));

    public static string List(params IEnumerable<string> items) => string.Join(", ", items);

    /// <summary>Text that stays on its line, and shows nothing invisible.</summary>
    public static string Comment(string text) => new([.. text.Select(c => CharUnicodeInfo.GetUnicodeCategory(c) is
        UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
        or UnicodeCategory.Surrogate or UnicodeCategory.OtherNotAssigned ? '?' : c)]);

    public static string Xml(string text) => Comment(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
}
