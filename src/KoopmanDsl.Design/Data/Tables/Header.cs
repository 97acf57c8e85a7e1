using System.Text;

namespace KoopmanDsl.Design;

/// <summary>A row read as the titles of the columns.</summary>
internal sealed class Header
{
    // From the strictest spelling of a name to the loosest. The first that finds anything decides.
    private static readonly Func<string, string>[] Spellings = [name => name, Folded, name => Folded(WithoutUnit(name))];

    public Header(HeadRow row, bool isSpaced)
    {
        // NumPy and MATLAB write the header as a comment.
        string first = row.Cells[0].TrimStart('\uFEFF', '#', '%', '/').Trim().Trim('"');
        List<string> titles = [];
        foreach (string cell in row.Cells.Skip(1).Prepend(first).Skip(isSpaced && first.Length == 0 ? 1 : 0))
        {
            if (isSpaced && cell is ['(' or '[', ..] && titles.Count > 0)
            {
                titles[^1] += $" {cell}";
            }
            else
            {
                titles.Add(Unquoted(cell));
            }
        }

        (Row, Titles) = (row, titles);
    }

    public HeadRow Row { get; }

    public IReadOnlyList<string> Titles { get; }

    /// <summary>The columns that a name can mean.</summary>
    public int[] Find(string name) => Spellings
        .Select((spell, level) => (Wanted: Spellings[Math.Min(level, 1)](name.Trim()), Spell: spell))
        .Select(way => Enumerable.Range(0, Titles.Count).Where(column => way.Spell(Titles[column]) == way.Wanted).ToArray())
        .FirstOrDefault(columns => columns.Length > 0, []);

    private static string Unquoted(string cell) =>
        (cell is ['\'', .. var inner, '\''] ? inner : cell).Replace("\"\"", "\"", StringComparison.Ordinal).Replace('″', '"');

    private static string WithoutUnit(string title) =>
        title is [.., ')' or ']'] && title.AsSpan().LastIndexOfAny('(', '[') is > 0 and var open ? title[..open] : title;

    // Without regard to letter case, kinds of white space, and how accents are composed.
    private static string Folded(string name)
    {
        string valid = string.Concat(name.EnumerateRunes().Where(rune => rune.Value is not (0xFFFE or 0x200B or 0xFEFF)));
        string composed = Ascii.IsValid(valid) ? valid : valid.Normalize(NormalizationForm.FormKC);
        return string.Join(' ', composed.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).ToUpperInvariant();
    }
}
