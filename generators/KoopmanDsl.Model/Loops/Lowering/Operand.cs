using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Loops;

/// <summary>A variable of a formula.</summary>
/// <param name="Value">How the program reads it.</param>
/// <param name="Factors">How the reader knows it: as a product of these, which have the user's names.</param>
/// <param name="Age">Older operands are used first, so that the fewest operations wait for the newest.</param>
internal sealed record Operand(Value Value, IReadOnlyList<string> Factors, int Age = 0)
{
    public Operand(string local, string label, int age = 0)
        : this(new Variable(local), [label], age)
    {
    }

    /// <summary>A product of operands in the user's names. The square of <c>angle^2</c> is <c>angle^4</c>.</summary>
    public static string Label(Monomial monomial, IReadOnlyList<Operand> operands)
    {
        List<string> factors = [.. monomial.Factors.SelectMany(index => operands[index].Factors)];
        string Quoted(string name) => name.All(c => char.IsLetterOrDigit(c) || c == '_') ? name : $"\"{name}\"";
        return Monomial.Of(factors.Select(name => factors.IndexOf(name))).Format(index => Quoted(factors[index]));
    }
}
