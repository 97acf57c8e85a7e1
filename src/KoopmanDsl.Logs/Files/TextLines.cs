using System.Text;

namespace KoopmanDsl.Logs.Files;

/// <summary>A line of a text file.</summary>
/// <param name="Number">Counted from 1.</param>
/// <param name="Text">Without its line end.</param>
/// <param name="IsUnterminated">Whether the file ends in it, with no line end.</param>
internal readonly record struct TextLine(long Number, string Text, bool IsUnterminated);

/// <summary>Reads text by the line, and refuses an endless one.</summary>
internal static class TextLines
{
    public static IEnumerable<TextLine> Of(LogFile file, Encoding encoding)
    {
        using var text = new StreamReader(file.Open(), encoding);
        (var line, long number) = (new StringBuilder(), 1);
        for (int next; (next = text.Read()) >= 0;)
        {
            if (next == '\n' || (next == '\r' && text.Peek() != '\n'))
            {
                yield return new(number++, line.ToString(), IsUnterminated: false);
                line.Clear();
            }
            else if (next != '\r' && line.Append((char)next).Length > LogLimits.LineLength)
            {
                throw file.LineTooLong(number);
            }
        }

        if (line.Length > 0)
        {
            yield return new(number, line.ToString(), IsUnterminated: true);
        }
    }
}
