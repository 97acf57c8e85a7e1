using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Text;

namespace KoopmanDsl.Model.Loops;

/// <summary>Identifiers for a system's signals, whatever their names are, that are safe in every language.</summary>
/// <remarks>
/// A stem is lower-case ASCII words joined by single underscores, and is never used alone. A sample adds an underscore and its age,
/// with which no keyword and none of our own names ends.
/// </remarks>
internal sealed class SignalNames
{
    private const int LongestStem = 24;

    private readonly Dictionary<string, string> _stems = [];

    public SignalNames(IEnumerable<SignalDeclaration> signals)
    {
        // A name that is a stem already keeps it, whatever is declared before it.
        HashSet<string> taken = [];
        foreach (string name in signals.Select(signal => signal.Name).Distinct().OrderBy(name => Words(name, "signal") != name))
        {
            string stem = _stems[name] = Words(name, "signal");
            for (int copy = 2; !taken.Add(_stems[name]); copy++)
            {
                _stems[name] = $"{stem}_v{copy}";
            }
        }
    }

    /// <summary>The stem of any text. The fallback goes before what would not start with a letter.</summary>
    public static string Words(string text, string fallback)
    {
        string letters =
            new([.. AsciiText.Fold(text).ToLowerInvariant().Select(c => c is (>= 'a' and <= 'z') or (>= '0' and <= '9') ? c : ' ')]);
        string words = string.Join("_", letters.Split([' '], StringSplitOptions.RemoveEmptyEntries));
        words = words is [>= 'a' and <= 'z', ..] ? words : $"{fallback}_{words}";
        return words.Substring(0, Math.Min(words.Length, LongestStem)).TrimEnd('_');
    }

    public string Stem(SignalDeclaration signal) => _stems[signal.Name];

    public string Of(SignalDeclaration signal, int lag = 0) => $"{Stem(signal)}_{lag}";

    public string[] Of(IEnumerable<SignalDeclaration> signals) => [.. signals.Select(signal => Of(signal))];

    /// <summary>A local for each signal in some role. No role is a number, or the end of another.</summary>
    public Variable[] Locals(IEnumerable<SignalDeclaration> signals, string role) =>
        [.. signals.Select(signal => new Variable($"{Stem(signal)}_{role}"))];
}
