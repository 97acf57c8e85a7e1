using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>What the members of a lifting share: its window, its entries, and their tables.</summary>
internal sealed class DictionaryCode
{
    private readonly SourceFile _source;
    private readonly LiftingDeclaration _lifting;

    public DictionaryCode(SourceFile source, LiftingDeclaration lifting)
    {
        (_source, _lifting, Window) = (source, lifting, new(lifting));
        Entries = new(lifting, Window);
    }

    public WindowEntries Window { get; }

    public DictionaryEntries Entries { get; }

    /// <summary>The code of a table with each entry's nominal. Ask for it before a method of the file-local class is begun.</summary>
    public string NominalTable => field ??=
        _source.Table("Nominal", "The window at the operating point.", [[.. Window.Signals.Select(signal => signal.Nominal)]]);

    /// <summary>Writes a method for each observable into the file-local class.</summary>
    public void WriteObservables()
    {
        foreach (Routine observable in Entries.Observables)
        {
            new CSharpPrinter(_source.Formulas).WriteRoutine(observable);
        }
    }

    /// <summary>A call of an observable, given the code of each entry of the window in the user's units.</summary>
    public string Observable(int index, Func<int, string> entry) =>
        $"{_source.FormulasName}.{Entries.Observables[index].Name}({CSharpText.List(_lifting.Observables[index].Reads.Select(entry))})";

    /// <summary>Assigns the observables to their entries of Ψ.</summary>
    public void StoreObservables(CodeWriter code, Func<int, string> target, Func<int, string> entry)
    {
        for (int i = 0; i < _lifting.Observables.Count; i++)
        {
            code.Line($"{target(Entries.Monomials.Count + i)} = {Observable(i, entry)};", _lifting.Observables[i].Name);
        }
    }
}
