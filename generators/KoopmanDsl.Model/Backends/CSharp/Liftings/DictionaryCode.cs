using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>What the members of a lifting share: its window, its entries, and their tables.</summary>
internal sealed class DictionaryCode(SourceFile source, LiftingDeclaration lifting)
{
    public WindowEntries Window { get; } = new(lifting);

    public DictionaryEntries Entries => field ??= new(lifting, Window);

    /// <summary>The code of a table with each entry's nominal. Ask for it before a method of the file-local class is begun.</summary>
    public string NominalTable => field ??=
        source.Table("Nominal", "The window at the operating point.", [[.. Window.Signals.Select(signal => signal.Nominal)]]);

    /// <summary>Writes a method for each observable into the file-local class.</summary>
    public void WriteObservables() => new CSharpPrinter(source.Formulas).WriteRoutines(Entries.Observables);

    /// <summary>A call of an observable, given the code of each entry of the window in the user's units.</summary>
    public string Observable(int index, Func<int, string> entry) =>
        $"{source.FormulasName}.{Entries.Observables[index].Name}({CSharpText.List(lifting.Observables[index].Reads.Select(entry))})";

    /// <summary>Assigns the observables to their entries of Ψ.</summary>
    public void StoreObservables(CodeWriter code, Func<int, string> target, Func<int, string> entry)
    {
        for (int i = 0; i < lifting.Observables.Count; i++)
        {
            code.Line($"{target(Entries.Monomials.Count + i)} = {Observable(i, entry)};", lifting.Observables[i].Name);
        }
    }
}
