namespace KoopmanDsl.Cli.Terminal;

/// <summary>Keeps users' text inside the line that quotes it.</summary>
internal static class PlainText
{
    /// <summary>A line end in a signal's name or a log's header must not start a diagnostic or a verdict of its own.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(c => IsControl(c) ? ' ' : c));

    /// <summary>For a message that has several lines of its own.</summary>
    public static string Lines(string text) => string.Join(Environment.NewLine, text.Split(Environment.NewLine).Select(OneLine));

    // With the marks that reverse the direction of what follows.
    private static bool IsControl(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
