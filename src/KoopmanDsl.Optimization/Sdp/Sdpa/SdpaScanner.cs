using System.Globalization;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Sdp.Sdpa;

/// <summary>Finds the numbers of an SDPA file, line by line, among its comments and punctuation.</summary>
internal ref struct SdpaScanner(SdpaText text, string file)
{
    private const int LongestQuote = 30;

    private ReadOnlySpan<char> _rest;

    public int Line { get; private set; }

    /// <summary>Whether only a comment, or nothing, is left of this line.</summary>
    public readonly bool AtLineEnd => _rest.IsEmpty || StartsComment(_rest[0]);

    /// <summary>Whether what comes next starts as a number does. A dash or dots with no digit after them start a remark.</summary>
    public readonly bool AtNumber => _rest.TrimStart("+-−.") is [>= '0' and <= '9', ..];

    /// <summary>Whether a dash starts a remark.</summary>
    public readonly bool AtDash => _rest is ['-' or '–' or '—', ' ' or '-', ..] && _rest.TrimStart("-–— ") is not [>= '0' and <= '9', ..];

    /// <summary>Moves to the next line that holds more than a comment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool NextLine()
    {
        for (int line = Line + 1; text.TryReadLine(out _rest); line++)
        {
            SkipSeparators();
            if (!AtLineEnd)
            {
                Line = line;
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Number(string meaning)
    {
        if (AtLineEnd)
        {
            throw Fault($"the line ends before {meaning}.");
        }

        int length = 1;
        while (length < _rest.Length && !IsSeparator(_rest[length]) && !StartsComment(_rest[length]))
        {
            length++;
        }

        ReadOnlySpan<char> word = _rest[..length];
        if (!TryParse(word, out double number)
            && !TryParse(word.ToString().Replace('D', 'e').Replace('d', 'e').Replace('−', '-'), out number))
        {
            throw Fault($"expected {meaning}, a finite number, but found '{Quote(word)}'.");
        }

        _rest = _rest[length..];
        SkipSeparators();
        return number;
    }

    public int Integer(string meaning, int least, int most)
    {
        double number = Number(meaning);
        return number >= least && number <= most && double.IsInteger(number) ? (int)number : throw OutOfRange(meaning, least, most, number);
    }

    public readonly SdpFormatException Fault(string cause) => new(file, Math.Max(1, Line), cause);

    private static bool TryParse(ReadOnlySpan<char> word, out double number) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    private static bool StartsComment(char c) => c is '"' or '*' or '#' or '=';

    /// <summary>Includes the byte-order mark of a joined file and the end-of-file mark of DOS.</summary>
    private static bool IsSeparator(char c) =>
        char.IsWhiteSpace(c) || c is ',' or ';' or '{' or '}' or '(' or ')' or '[' or ']' or '\uFEFF' or '\x1A';

    /// <summary>Short, and without characters that a terminal would act on.</summary>
    private static string Quote(ReadOnlySpan<char> word) =>
        string.Concat(word[..Math.Min(word.Length, LongestQuote)].ToArray().Select(c => char.IsControl(c) ? '?' : c));

    private readonly SdpFormatException OutOfRange(string meaning, int least, int most, double number) =>
        Fault(string.Create(CultureInfo.InvariantCulture, $"{meaning} must be a whole number from {least} to {most}, but is {number}."));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SkipSeparators()
    {
        while (!_rest.IsEmpty && IsSeparator(_rest[0]))
        {
            _rest = _rest[1..];
        }
    }
}
