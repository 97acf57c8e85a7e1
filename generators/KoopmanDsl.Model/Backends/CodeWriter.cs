using System.Text;
using KoopmanDsl.Model.Text;

namespace KoopmanDsl.Model.Backends;

/// <summary>Indented source, with the same line ends on every platform.</summary>
/// <param name="depth">The indent of the first line.</param>
/// <param name="comment">Makes a comment of any text, such that the text cannot end it.</param>
internal sealed class CodeWriter(int depth, Func<string, string> comment)
{
    private const int Width = 120;

    private readonly StringBuilder _text = new();
    private int _depth = depth;
    private bool _isAtBlockStart = true;
    private bool _wantsGap;

    public bool IsEmpty => _text.Length == 0;

    public void Line(string code, string? note = null)
    {
        _text.Append(_wantsGap && !_isAtBlockStart ? "\n" : "").Append(' ', 4 * _depth).Append(code);
        _text.Append(note is null ? "" : $"{(code.Length == 0 ? "" : " ")}{comment(note)}").Append('\n');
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
    public void Section(string note)
    {
        Gap();
        foreach (string line in Wrapping.Fill(Wrapping.Words(note), Width))
        {
            Line("", line);
        }
    }

    public void Indented(Action body)
    {
        (_depth, _isAtBlockStart) = (_depth + 1, true);
        body();
        (_depth, _wantsGap) = (_depth - 1, false);
    }

    /// <summary>The header may have several lines. An empty opening is left out.</summary>
    public void Block(string header, Action body, string open = "{", string close = "}")
    {
        Lines([.. header.Split('\n'), .. open.Length == 0 ? [] : new[] { open }]);
        Indented(body);
        Line(close);
        Gap();
    }

    /// <summary>Items between commas. Each row starts a line, and long ones are wrapped.</summary>
    public void Rows(IEnumerable<IEnumerable<string>> rows, bool hasLastComma = true)
    {
        string[][] all = [.. rows.Select(row => row.ToArray())];
        bool IsLast(int row, int column) => row == all.Length - 1 && column == all[row].Length - 1;
        Lines(all.SelectMany((row, r) => Wrapping.Fill(row.Select((item, c) => hasLastComma || !IsLast(r, c) ? item + "," : item), Width)));
    }

    public override string ToString() => _text.ToString();
}
