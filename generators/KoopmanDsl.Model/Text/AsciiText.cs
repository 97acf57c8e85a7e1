using System.Globalization;

namespace KoopmanDsl.Model.Text;

/// <summary>Text for the compilers and editors that take nothing but ASCII.</summary>
internal static class AsciiText
{
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıłľñńňòóôõöøōőřśşšţťùúûüūůűýÿźżž";
    private const string Plain = "aaaaaaaaacccddeeeeeeeegiiiiiillnnnoooooooorsssttuuuuuuuyyzzz";

    private static readonly string[] Greek =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi", "omicron",
        "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    private static readonly Dictionary<char, string> Symbols = new()
    {
        ['≤'] = "<=",
        ['≥'] = ">=",
        ['±'] = "+/-",
        ['·'] = "*",
        ['×'] = "x",
        ['−'] = "-",
        ['…'] = "...",
        ['‖'] = "||",
        ['⁺'] = "(next)",
        ['⁻'] = "^-",
        ['¹'] = "1",
        ['²'] = "^2",
        ['³'] = "^3",
        ['ᵀ'] = "'",
        ['°'] = "deg",
        ['µ'] = "u",
        ['ß'] = "ss",
        ['∞'] = "infinity",
    };

    /// <summary>Spells out the accents, Greek letters and symbols that it knows, and leaves any other character.</summary>
    public static string Fold(string text) => string.Concat(text.Select(Fold));

    /// <summary>Printable ASCII alone. A character with no spelling is given by its code.</summary>
    public static string Printable(string text) => string.Concat(Fold(text).Select(c =>
        c is >= ' ' and <= '~' ? c.ToString() : $"<U+{((int)c).ToString("X4", CultureInfo.InvariantCulture)}>"));

    private static string Fold(char c)
    {
        char lower = char.ToLowerInvariant(c);
        string? letters = Accented.IndexOf(lower) is >= 0 and var index ? Plain[index].ToString()
            : lower is >= 'α' and <= 'ω' ? Greek[lower - 'α']
            : null;
        return letters is null ? Symbols.TryGetValue(c, out string? symbol) ? symbol : c.ToString()
            : lower == c ? letters
            : char.ToUpperInvariant(letters[0]) + letters.Substring(1);
    }
}
