using System.Globalization;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Values as C# source. All of a user's text reaches generated C# through here.</summary>
internal static class CSharpText
{
    public const string Inline = "[MethodImpl(MethodImplOptions.AggressiveInlining)]";

    public static CodeWriter NewWriter(int depth) => new(depth, text => $"// {Comment(text)}".TrimEnd());

    public static string Literal(double value) => Numbers.Format(value) switch
    {
        "NaN" => "double.NaN",
        "Infinity" => "double.PositiveInfinity",
        "-Infinity" => "double.NegativeInfinity",
        var text => text.Contains('.') || text.Contains('E') ? text : text + ".0",
    };

    public static string Literal(string text) => "\"" + string.Concat(text.Select(c => c switch
    {
        '"' or '\\' => $"\\{c}",
        '\n' => "\\n",
        _ => IsVisible(c) ? c.ToString() : $"\\u{((int)c).ToString("x4", CultureInfo.InvariantCulture)}",
    })) + "\"";

    public static string Literal(bool value) => value ? "true" : "false";

    /// <summary><c>value + offset</c>, with no addition of zero.</summary>
    public static string Plus(string value, double offset) =>
        offset == 0 ? value : $"{value} {(offset < 0 ? '-' : '+')} {Literal(Math.Abs(offset))}";

    /// <summary>Every keyword, of today or of a later C#, is in lower case.</summary>
    public static string Identifier(string name) => name.All(c => c is (>= 'a' and <= 'z') or '_') ? "@" + name : name;

    public static string Reference(HostType type) =>
        "global::" + string.Join(".", type.Namespace.Concat(type.Nesting.Select(level => level.Name)).Select(Identifier));

    public static string List(params IEnumerable<string> items) => string.Join(", ", items);

    /// <summary>Text that stays on its line, and shows nothing invisible.</summary>
    public static string Comment(string text) => new([.. text.Select(c => IsVisible(c) ? c : '?')]);

    public static string Xml(string text) => Comment(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    /// <summary>Starts a member with its documentation.</summary>
    public static void Summary(this CodeWriter code, string summary, params (string Name, string Text)[] parameters)
    {
        code.Gap();
        code.Line($"/// <summary>{Xml(summary)}</summary>");
        code.Lines(parameters.Select(parameter => $"/// <param name=\"{parameter.Name}\">{Xml(parameter.Text)}</param>"));
    }

    /// <summary>A collection expression.</summary>
    public static void Collection(this CodeWriter code, string header, IEnumerable<IEnumerable<string>> rows) =>
        code.Block(header, () => code.Rows(rows), "[", "];");

    private static bool IsVisible(char c) => CharUnicodeInfo.GetUnicodeCategory(c)
        is not (UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
        or UnicodeCategory.Surrogate or UnicodeCategory.OtherNotAssigned);
}
