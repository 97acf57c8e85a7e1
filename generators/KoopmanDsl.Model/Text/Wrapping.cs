using System.Text;

namespace KoopmanDsl.Model.Text;

/// <summary>Fills lines.</summary>
internal static class Wrapping
{
    /// <summary>The items between spaces, on as few lines as keep the width. An item is never split.</summary>
    public static IEnumerable<string> Fill(IEnumerable<string> items, int width)
    {
        StringBuilder line = new();
        foreach (string item in items)
        {
            if (line.Length > 0 && line.Length + 1 + item.Length > width)
            {
                yield return line.ToString();
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(item);
        }

        yield return line.ToString();
    }

    /// <summary>The same beside a heading, which is padded to the indent.</summary>
    public static IEnumerable<string> Beside(string heading, int indent, IEnumerable<string> items, int width) =>
        Fill(items, width - indent).Select((line, index) => (index == 0 ? heading + " " : "").PadRight(indent) + line);

    public static string[] Words(string text) => text.Split([' '], StringSplitOptions.RemoveEmptyEntries);
}
