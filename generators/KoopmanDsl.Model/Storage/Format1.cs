using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Storage;

/// <summary>Brings what format 1 wrote differently to the shape of the current format.</summary>
internal static class Format1
{
    /// <summary>The column in which the text of a paragraph starts.</summary>
    private const int Indent = 10;

    /// <summary>Format 1 kept a certificate's words as one "statement", already laid out.</summary>
    public static Json Certificate(Json certificate)
    {
        string[] lines = certificate["statement"].AsString().Replace("\n" + new string(' ', Indent), " ").Split('\n');
        IEnumerable<Json> paragraphs = lines.Skip(1).Select(line => line.PadRight(Indent))
            .Select(line => Json.Object(("heading", line.Substring(0, Indent).Trim()), ("text", line.Substring(Indent))));
        return Json.Object([("verdict", lines[0]), ("paragraphs", Json.Array(paragraphs)), .. certificate.Members]);
    }
}
