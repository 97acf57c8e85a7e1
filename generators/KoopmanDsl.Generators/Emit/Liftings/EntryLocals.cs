using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Emit.Liftings;

/// <summary>Declares, in one method, a local for each entry of Ψ that is asked for. A monomial costs one multiplication.</summary>
/// <param name="code">The method's body.</param>
/// <param name="dictionary">The entries.</param>
/// <param name="deviations">The window's deviations, which are the first entries.</param>
/// <param name="inUserUnits">The code of an entry of the window, for the observables.</param>
internal sealed class EntryLocals(
    CodeWriter code, DictionaryCode dictionary, IReadOnlyList<Operand> deviations, Func<int, string> inUserUnits)
{
    private readonly HashSet<int> _declared = [];

    /// <summary>The code of an entry. Its local is declared now, if it is not yet.</summary>
    public string Read(int index)
    {
        if (index >= deviations.Count && _declared.Add(index))
        {
            code.Line($"double psi{index} = {Formula(index)};", dictionary.Labels[index]);
        }

        return Operand(index).Code;
    }

    /// <summary>Declares these entries, and gives the operands of all.</summary>
    public Operand[] Declare(IEnumerable<int> needed)
    {
        foreach (int index in needed.OrderBy(index => index))
        {
            Read(index);
        }

        return [.. dictionary.Labels.Select((_, index) => Operand(index))];
    }

    /// <summary>The code that computes an entry from earlier ones.</summary>
    public string Formula(int index) => index < deviations.Count ? deviations[index].Code
        : index >= dictionary.Monomials.Count ? dictionary.Observable(index - dictionary.Monomials.Count, inUserUnits)
        : $"{Read(dictionary.Parent(index))} * {Read(LastFactor(dictionary.Monomials[index]))}";

    private static int LastFactor(Monomial monomial) => monomial.Factors[monomial.Degree - 1];

    private Operand Operand(int index) => index < deviations.Count ? deviations[index] : new($"psi{index}", dictionary.Labels[index]);
}
