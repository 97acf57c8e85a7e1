using System.Globalization;
using System.Text;

namespace KoopmanDsl.Cli.Build;

/// <summary>A source file, read once, so that the stamp and the parser see the same text.</summary>
internal sealed record SourceFile(string Path, string Text)
{
    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    /// <summary>A file that does not exist is left for the compiler to report.</summary>
    public static List<SourceFile> ReadAll(BuildRequest request)
    {
        _ = int.TryParse(request.Settings["codePage"], CultureInfo.InvariantCulture, out int codePage);
        return [.. request.Settings.All("source").Distinct().Where(File.Exists).Select(path => new SourceFile(path, Read(path, codePage)))];
    }

    // As the compiler does: a byte-order mark, then the project's code page or UTF-8, then the machine's code page.
    private static string Read(string path, int codePage)
    {
        try
        {
            return File.ReadAllText(path, codePage == 0 ? StrictUtf8 : EncodingOf(codePage));
        }
        catch (DecoderFallbackException)
        {
            return File.ReadAllText(path, EncodingOf(0));
        }
    }

    private static Encoding EncodingOf(int codePage) =>
        CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
}
