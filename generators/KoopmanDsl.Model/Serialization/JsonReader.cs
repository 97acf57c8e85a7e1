using System.Globalization;
using System.Text;

namespace KoopmanDsl.Model.Serialization;

/// <summary>Parses JSON in time and memory proportional to its length.</summary>
internal sealed class JsonReader
{
    public const int DepthLimit = 32;

    private readonly string _text;
    private int _position;

    private JsonReader(string text) => _text = text;

    /// <exception cref="FormatException">The text is not JSON. The message says why, and where.</exception>
    public static Json Parse(string text)
    {
        JsonReader reader = new(text);
        Json value = reader.ReadValue(0);
        reader.SkipSpace();
        return reader._position == text.Length ? value : throw reader.Error("there is text after the end");
    }

    private Json ReadValue(int depth)
    {
        SkipSpace();
        return Peek() switch
        {
            '{' or '[' when depth == DepthLimit => throw Error($"values are nested more than {DepthLimit} deep"),
            '{' => ReadObject(depth),
            '[' => Json.Array(ReadList(']', () => ReadValue(depth + 1))),
            '"' => ReadString(),
            _ => ReadWord(),
        };
    }

    private Json ReadObject(int depth)
    {
        HashSet<string> names = [];
        return Json.Object(ReadList('}', () =>
        {
            string name = ReadString();
            Expect(':');
            return names.Add(name) ? (name, ReadValue(depth + 1)) : throw Error("a member is given twice");
        }));
    }

    private List<T> ReadList<T>(char close, Func<T> readItem)
    {
        _position++;
        List<T> items = [];
        if (!Accept(close))
        {
            do
            {
                items.Add(readItem());
            }
            while (Accept(','));
            Expect(close);
        }

        return items;
    }

    private Json ReadWord()
    {
        int start = _position;
        while (_position < _text.Length && (char.IsLetterOrDigit(_text[_position]) || _text[_position] is '+' or '-' or '.'))
        {
            _position++;
        }

        return _text.Substring(start, _position - start) switch
        {
            "null" => Json.Null,
            "true" => true,
            "false" => false,
            var word when Numbers.TryParse(word, out double number) => number,
            _ => throw Error("expected a value"),
        };
    }

    private string ReadString()
    {
        Expect('"');
        StringBuilder text = new();
        for (char c = Next(); c != '"'; c = Next())
        {
            text.Append(c == '\\' ? ReadEscape() : c >= ' ' ? c : throw Error("a string is not closed"));
        }

        return text.ToString();
    }

    private char ReadEscape() => Next() switch
    {
        var c and ('"' or '\\' or '/') => c,
        'b' => '\b',
        'f' => '\f',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' when TryReadHex(out ushort code) => (char)code,
        _ => throw Error("a string has an unknown escape"),
    };

    private bool TryReadHex(out ushort code) =>
        ushort.TryParse(new([Next(), Next(), Next(), Next()]), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out code);

    private void SkipSpace()
    {
        while (_position < _text.Length && _text[_position] is ' ' or '\t' or '\r' or '\n' or '\uFEFF')
        {
            _position++;
        }
    }

    private bool Accept(char expected)
    {
        SkipSpace();
        bool found = Peek() == expected;
        _position += found ? 1 : 0;
        return found;
    }

    private void Expect(char expected) => _ = Accept(expected) ? true : throw Error($"expected '{expected}'");

    private char Peek() => _position < _text.Length ? _text[_position] : throw Error("");

    private char Next()
    {
        char next = Peek();
        _position++;
        return next;
    }

    private FormatException Error(string cause) =>
        new(_position >= _text.Length ? "it is truncated" : $"{cause} on line {1 + _text.Take(_position).Count(c => c == '\n')}");
}
