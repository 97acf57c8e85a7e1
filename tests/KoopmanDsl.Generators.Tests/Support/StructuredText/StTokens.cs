using System.Text.RegularExpressions;

namespace KoopmanDsl.Generators.Tests.Support.StructuredText;

/// <summary>The words of Structured Text, without its comments. Case does not count, so they are in upper case.</summary>
internal sealed partial class StTokens(string text)
{
    private readonly string[] _words =
        [.. Word().Matches(text).Select(match => match.Value.ToUpperInvariant()).Where(word => word is not ['(', '*', ..])];

    private int _next;

    public string Next => _next < _words.Length ? _words[_next] : "";

    public string Take() => _words[_next++];

    public bool Accept(string word)
    {
        bool isThere = Next == word;
        _next += isThere ? 1 : 0;
        return isThere;
    }

    public void Expect(params string[] words) => Array.ForEach(words, word => Require(Accept(word), $"expected {word}"));

    public void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new FormatException($"{fault}, near: {string.Join(' ', _words.Skip(Math.Max(0, _next - 8)).Take(16))}");
        }
    }

    [GeneratedRegex(@"\(\*.*?\*\)|\d+(\.\d+(E[-+]?\d+)?)?|\w+|:=|<=|\.\.|\S", RegexOptions.Singleline)]
    private static partial Regex Word();
}
