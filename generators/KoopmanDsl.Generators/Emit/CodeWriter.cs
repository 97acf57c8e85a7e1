using System.Text;

namespace KoopmanDsl.Generators.Emit;

/// <summary>Indented C#, with the same line ends on every platform.</summary>
internal sealed class CodeWriter(int depth)
{
    private const int Width = 120;

    private readonly StringBuilder _text = new();
    private int _depth = depth;
    private bool _isAtBlockStart = true;
    private bool _wantsGap;

    public bool IsEmpty => _text.Length == 0;

    public void Line(string code, string? comment = null)
    {
        _text.Append(_wantsGap && !_isAtBlockStart ? "\n" : "").Append(' ', 4 * _depth).Append(code);
        _text.Append(comment is null ? "" : $"{(code.Length == 0 ? "" : " ")}// {CSharp.Comment(comment)}").Append('\n');
        (_isAtBlockStart, _wantsGap) = (false, false);
    }

    public void Lines(params IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Line(line);
        }
    }

    /// <summary>Puts an empty line before the next one, unless that starts or ends a block.</summary>
    public void Gap() => _wantsGap = true;

    /// <summary>Starts a group of lines with a comment.</summary>
    public void Section(string comment)
    {
        Gap();
        Line("", comment);
    }

    /// <summary>Starts a member with its documentation.</summary>
    public void Summary(string summary, params (string Name, string Text)[] parameters)
    {
        Gap();
        Line($"/// <summary>{CSharp.Xml(summary)}</summary>");
        Lines(parameters.Select(parameter => $"/// <param name=\"{parameter.Name}\">{CSharp.Xml(parameter.Text)}</param>"));
    }

    /// <summary>The header may have attributes on lines of their own.</summary>
    public void Block(string header, Action body, string open = "{", string close = "}")
    {
        Lines([.. header.Split('\n'), open]);
        (_depth, _isAtBlockStart) = (_depth + 1, true);
        body();
        (_depth, _wantsGap) = (_depth - 1, false);
        Line(close);
        Gap();
    }

    /// <summary>A collection expression. Each row starts a line, and long ones are wrapped.</summary>
    public void Collection(string header, IEnumerable<IEnumerable<string>> rows) =>
        Block(header, () => Lines(rows.SelectMany(Wrap)), "[", "];");

    public override string ToString() => _text.ToString();

    private static IEnumerable<string> Wrap(IEnumerable<string> items)
    {
        StringBuilder line = new();
        foreach (string item in items)
        {
            if (line.Length > 0 && line.Length + item.Length > Width)
            {
                yield return line.ToString();
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(item).Append(',');
        }

        yield return line.ToString();
    }
}
