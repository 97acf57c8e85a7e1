using KoopmanDsl.Generators.Pipeline;

namespace KoopmanDsl.Cli.Terminal;

/// <summary>Keeps users' text inside the line that quotes it.</summary>
internal static class PlainText
{
    /// <summary>A line end in a signal's name or a log's header must not start a diagnostic or a verdict of its own.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' ? ' ' : c));
}
