namespace KoopmanDsl.Model.Loops;

/// <summary>Declares, in one routine, a local for each entry of Ψ that is asked for. A monomial costs one multiplication.</summary>
/// <param name="emit">Takes the routine's statements.</param>
/// <param name="dictionary">The entries.</param>
/// <param name="deviations">The window's deviations, which are the first entries.</param>
/// <param name="inUserUnits">An entry of the window, for the observables.</param>
internal sealed class EntryLocals(
    Action<Statement> emit, DictionaryEntries dictionary, IReadOnlyList<Operand> deviations, Func<int, Value> inUserUnits)
{
    private readonly HashSet<int> _declared = [];

    /// <summary>An entry. Its local is declared now, if it is not yet.</summary>
    public Value Read(int index)
    {
        if (index >= deviations.Count && _declared.Add(index))
        {
            Statement declaration = index < dictionary.Monomials.Count
                ? new Let(dictionary.Local(index), Formula(index))
                : dictionary.Observe(index - dictionary.Monomials.Count, inUserUnits);
            emit(declaration with { Comment = dictionary.Label(index) });
        }

        return index < deviations.Count ? deviations[index].Value : dictionary.Local(index);
    }

    /// <summary>Declares these entries, and gives the operands of all.</summary>
    public Operand[] Declare(IEnumerable<int> needed)
    {
        foreach (int index in needed.OrderBy(index => index))
        {
            Read(index);
        }

        return [.. deviations, .. dictionary.Operands.Skip(deviations.Count)];
    }

    /// <summary>A monomial, from earlier entries.</summary>
    public Value Formula(int index) => index < deviations.Count
        ? deviations[index].Value
        : Read(dictionary.Parent(index)) * Read(dictionary.Monomials[index].Factors.Max());
}
