namespace KoopmanDsl.Cli.Build;

/// <summary>Lines of <c>name=value</c>, with % and line ends escaped as in a URL. A name may repeat.</summary>
/// <remarks>A build with nothing to do reads only these, and starting a JSON reader would take longer than all the rest of it.</remarks>
internal sealed class Entries(IReadOnlyList<string> lines)
{
    public IReadOnlyList<string> Lines => lines;

    /// <summary>The first value, or the empty string.</summary>
    public string this[string name] => All(name) is [var value, ..] ? value : "";

    public static string Line(string name, string value) => $"{name}={value.Replace("%", "%25").Replace("\r", "%0D").Replace("\n", "%0A")}";

    public List<string> All(string name)
    {
        string start = name + "=";
        return [.. lines.Where(line => line.StartsWith(start, StringComparison.Ordinal))
            .Select(line => line[start.Length..].Replace("%0A", "\n").Replace("%0D", "\r").Replace("%25", "%"))];
    }
}
