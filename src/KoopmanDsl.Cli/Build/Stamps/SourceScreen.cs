using KoopmanDsl.Generators.Parsing;

namespace KoopmanDsl.Cli.Build.Stamps;

/// <summary>Tells from its words alone whether a source file can matter to a project's declarations. It errs towards yes.</summary>
/// <param name="files">The files that the declarations were read from.</param>
/// <param name="names">The identifiers in those files. A type of such a name elsewhere may extend or hide what they mean.</param>
/// <param name="aliases">The attributes of designs, and the project's other names for attributes.</param>
internal sealed class SourceScreen(IEnumerable<string> files, IEnumerable<string> names, IEnumerable<string> aliases)
{
    public const string Suffix = "Attribute";

    // Constants are compiled in, while the parser's own list would load the generator. A design needs a lifting beside it.
    private static readonly string[] Roles = [AttributeNames.System, AttributeNames.Lifting];

    private readonly HashSet<string> _files = [.. files];
    private readonly HashSet<string> _names = [.. names];
    private readonly HashSet<string> _marks = [.. Roles, .. aliases.Select(WithoutSuffix)];

    /// <summary>A project that declares anything has such a file, since even an alias has to spell the attribute.</summary>
    public static bool MayDeclare(SourceFile source) => Roles.Any(role => source.Text.Contains(role, StringComparison.Ordinal));

    public static bool IsRole(string word) => Roles.Contains(WithoutSuffix(word));

    public static SourceScreen Read(Entries entries) =>
        new(entries.All("dependency"), entries["names"].Split(' '), entries["marks"].Split(' '));

    public IEnumerable<string> Lines() =>
    [
        .. _files.Select(file => Entries.Line("dependency", file)),
        Entries.Line("names", string.Join(' ', _names)),
        Entries.Line("marks", string.Join(' ', _marks)),
    ];

    public bool CanMatter(SourceFile source)
    {
        if (_files.Contains(source.Path))
        {
            return true;
        }

        string text = source.Text, previous = "";
        for (int start = 0, end = 0; start < text.Length; start = ++end)
        {
            while (end < text.Length && (char.IsLetterOrDigit(text[end]) || text[end] == '_'))
            {
                end++;
            }

            if (end > start)
            {
                string word = text[start..end];
                if (_marks.Contains(WithoutSuffix(word)) || (previous, word) is ("global", "using")
                    || (previous is "class" or "struct" or "record" or "interface" or "enum" && _names.Contains(word)))
                {
                    return true;
                }

                previous = word;
            }
        }

        return false;
    }

    private static string WithoutSuffix(string name) => name.EndsWith(Suffix, StringComparison.Ordinal) ? name[..^Suffix.Length] : name;
}
