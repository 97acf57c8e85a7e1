using System.Text;

namespace KoopmanDsl.Logs.Tables;

/// <summary>A row read as the titles of the columns.</summary>
internal sealed class Header
{
    // From the strictest spelling of a name to the loosest. The first that finds anything decides.
    private static readonly Func<string, string>[] Spellings = [name => name, Folded, name => Folded(WithoutUnit(name))];

    // The first title as it was written, since %time and /arm/angle are names too.
    private readonly string? _marked;

    /// <summary>Titles that are no row of the table.</summary>
    public Header(IReadOnlyList<string> titles) => Titles = titles;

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
        _marked = isSpaced && first.Length == 0 ? null : row.Cells[0].TrimStart('\uFEFF');
    }

    public HeadRow? Row { get; }

    public IReadOnlyList<string> Titles { get; }

    /// <summary>The columns that a name can mean. In single quotes, a number is a title and no position.</summary>
    public int[] Find(string name) => Find(name.Trim(), column => Titles[column]) is [_, ..] found ? found
        : Find(Unquoted(name.Trim()), column => column == 0 ? _marked ?? Titles[0] : Titles[column]) is [_, ..] marked ? marked
        : Row is { Line: 0 } ? FindMembers(name.Trim())
        : [];

    /// <summary>The columns that a name means without the structure, the group or the folder that holds it.</summary>
    public int[] FindMembers(string name) =>
    [
        .. Enumerable.Range(0, Titles.Count)
            .Where(column => Titles[column].EndsWith(name, StringComparison.Ordinal) && Titles[column][..^name.Length] is [.., '.' or '/']),
    ];

    private int[] Find(string name, Func<int, string> title) => Spellings
        .Select((spell, level) => (Wanted: Spellings[Math.Min(level, 1)](name), Spell: spell))
        .Select(way => Enumerable.Range(0, Titles.Count).Where(column => way.Spell(title(column)) == way.Wanted).ToArray())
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
