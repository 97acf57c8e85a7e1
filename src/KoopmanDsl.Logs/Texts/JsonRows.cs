using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Logs.Texts;

/// <summary>JSON's arrays of rows, at any depth. A row is an array of values or an object, and each array of them is an episode.</summary>
/// <remarks>The file is streamed. A row's line is its number, counted from 1.</remarks>
internal sealed partial class JsonRows(LogFile file, Encoding encoding)
{
    private readonly List<MadeRow> _ready = [];
    private readonly Stack<bool> _isArray = [];
    private readonly List<(string Name, string? Value)> _cells = [];
    private JsonReaderState _state = new(new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
    private string[]? _titles;
    private string _name = "";
    private long _rows;
    private bool _starts = true, _isInRow;

    /// <summary>The table that a file with this top makes, or null. Objects with lines of their own are read as pairs.</summary>
    /// <exception cref="KoopmanException">It is JSON that has columns in place of rows.</exception>
    public static TableFormat? Format(string top, LogFile file, Encoding encoding) =>
        !Start().IsMatch(top) || NextDocument().IsMatch(top) ? null
        : Rows().IsMatch(top) ? new(() => new MadeRows(new JsonRows(file, encoding).Read()))
        : Columns().IsMatch(top) && !ArrayOfObjects().IsMatch(top) ? throw new KoopmanException(
            Fault.UnreadableLog,
            $"{file.Name} is JSON with a list for each column. Save an array of rows, as pandas does with orient=\"records\", or CSV.")
        : null;

    [GeneratedRegex(@"^\s*\{\s*""[^""]*""\s*:\s*(\[\s*-?[0-9]|\{\s*""[0-9]+""\s*:\s*-?[0-9])")]
    private static partial Regex Columns();

    [GeneratedRegex(@"\[\s*\{")]
    private static partial Regex ArrayOfObjects();

    [GeneratedRegex(@"^\s*(//.*\n\s*)*(\[\s*[\[{]|\{\s*"")")]
    private static partial Regex Start();

    [GeneratedRegex(@"\[\s*\[\s*(-?[0-9]|""|null)|\}[ \t]*,[ \t]*\{")]
    private static partial Regex Rows();

    [GeneratedRegex(@"\}\s*\n\s*\{")]
    private static partial Regex NextDocument();

    private IEnumerable<MadeRow> Read()
    {
        using Stream stream = Encoding.CreateTranscodingStream(file.Open(), encoding, Encoding.UTF8);
        byte[] buffer = new byte[LogLimits.LineLength];
        int length = stream.ReadAtLeast(buffer, 1 << 14, throwOnEndOfStream: false);
        for (int used = buffer.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0, more = length; more > 0; used = 0)
        {
            used += Take(buffer.AsSpan(used..length));
            foreach (MadeRow row in _ready)
            {
                yield return row;
            }

            _ready.Clear();
            buffer.AsSpan(used..length).CopyTo(buffer);
            length -= used;
            more = length < buffer.Length ? stream.Read(buffer.AsSpan(length)) : throw file.LineTooLong(_rows + 1);
            length += more;
        }
    }

    // Returns the bytes that it has used. A file that was cut off ends with its last whole row.
    private int Take(ReadOnlySpan<byte> bytes)
    {
        var reader = new Utf8JsonReader(bytes, isFinalBlock: false, _state);
        try
        {
            while (reader.Read())
            {
                Take(reader.TokenType, reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName
                    ? reader.GetString()
                    : Encoding.UTF8.GetString(reader.ValueSpan));
            }
        }
        catch (Exception cause) when (cause is JsonException or InvalidOperationException)
        {
            throw new KoopmanException(
                Fault.UnreadableLog,
                Invariant($"{file.Name} is no valid JSON after row {_rows}. Correct it there, and write null in place of NaN."),
                cause);
        }

        _state = reader.CurrentState;
        return (int)reader.BytesConsumed;
    }

    // A row is an element of an array, and holds only values.
    private void Take(JsonTokenType token, string? text)
    {
        switch (token)
        {
            case JsonTokenType.StartArray or JsonTokenType.StartObject:
                (_starts, _isInRow) = (_starts || _isInRow, _isArray.TryPeek(out bool isInArray) && isInArray);
                _isArray.Push(token == JsonTokenType.StartArray);
                _cells.Clear();
                break;
            case JsonTokenType.EndArray or JsonTokenType.EndObject:
                // Objects without a number that come before the first row describe the table, as pandas' schema does.
                _isInRow &= _rows > 0 || _cells.Any(cell => RowShape.StartsAsNumber(cell.Value)) || token == JsonTokenType.EndArray;
                if (!_isArray.Pop() && _isInRow && _rows == 0)
                {
                    _ready.Add(new(0, _titles = [.. _cells.Select(cell => cell.Name)]));
                }

                EndRow(isObject: token == JsonTokenType.EndObject);
                break;
            case JsonTokenType.PropertyName:
                _name = text!;
                break;
            case var _ when _isInRow && _cells.Count >= LogLimits.Columns:
                throw new KoopmanException(
                    Fault.TooLarge, Invariant($"{file.Name} has a row of over {LogLimits.Columns} values. Write one sample to a row."));
            case var _ when _isInRow:
                _cells.Add((_name, token == JsonTokenType.Null ? "NaN" : text));
                break;
        }
    }

    private void EndRow(bool isObject)
    {
        if (_isInRow && isObject == _titles is not null)
        {
            ILookup<string, string?> values = _cells.ToLookup(cell => cell.Name, cell => cell.Value);
            string?[] cells = isObject ? [.. _titles!.Select(title => values[title].FirstOrDefault())] : [.. _cells.Select(c => c.Value)];
            _ready.Add(new(++_rows, cells, _starts));
        }

        (_starts, _isInRow) = (!_isInRow, false);
    }
}
