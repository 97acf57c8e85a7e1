using System.Globalization;
using System.Text;

namespace KoopmanDsl.Model.Serialization;

/// <summary>Writes JSON. Equal values give equal text.</summary>
internal static class JsonWriter
{
    public static string Compact(Json value) => Write(new(), value, indent: null).ToString();

    /// <summary>A member, a matrix row or a term to a line, so that a change shows as a small diff.</summary>
    public static string Indented(Json value) => Write(new(), value, indent: "").Append('\n').ToString();

    private static StringBuilder Write(StringBuilder text, Json value, string? indent) => value.Content switch
    {
        null => text.Append("null"),
        bool flag => text.Append(flag ? "true" : "false"),
        double number => text.Append(Numbers.Format(number == 0 ? 0 : number)),
        string content => WriteString(text, content),
        Json[] items => WriteList(
            text, "[]", items, IsFlat(value) ? null : indent, (item, inner) => Write(text, item, IsRecord(item) ? null : inner)),
        _ => WriteList(
            text, "{}", value.Members, indent, (member, inner) => Write(WriteString(text, member.Name).Append(": "), member.Value, inner)),
    };

    private static bool IsScalar(Json value) => value.Content is not Array;

    private static bool IsFlat(Json value) => IsScalar(value) || (value.Content is Json[] items && items.All(IsScalar));

    private static bool IsRecord(Json value) => value.Content is (string, Json)[] && value.Members.All(member => IsFlat(member.Value));

    private static StringBuilder WriteList<T>(
        StringBuilder text, string brackets, IReadOnlyList<T> items, string? indent, Action<T, string?> writeItem)
    {
        string? inner = indent is null || items.Count == 0 ? null : indent + "  ";
        text.Append(brackets[0]);
        for (int i = 0; i < items.Count; i++)
        {
            text.Append(i == 0 ? "" : inner is null ? ", " : ",").Append(inner is null ? "" : "\n").Append(inner);
            writeItem(items[i], inner);
        }

        return text.Append(inner is null ? "" : "\n" + indent).Append(brackets[1]);
    }

    private static StringBuilder WriteString(StringBuilder text, string content)
    {
        text.Append('"');
        foreach (char c in content)
        {
            _ = c switch
            {
                '"' or '\\' => text.Append('\\').Append(c),
                '\n' => text.Append("\\n"),
                _ when char.IsControl(c) || char.IsSurrogate(c) =>
                    text.Append("\\u").Append(((int)c).ToString("x4", CultureInfo.InvariantCulture)),
                _ => text.Append(c),
            };
        }

        return text.Append('"');
    }
}
