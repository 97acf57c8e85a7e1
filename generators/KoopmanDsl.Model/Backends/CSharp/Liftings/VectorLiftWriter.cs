using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes the monomials of Ψ as straight-line code that stores up to four at a time.</summary>
/// <remarks>Ψ is a sequence of runs: one monomial, times each entry of the window from that monomial's last factor to the end.</remarks>
internal sealed class VectorLiftWriter
{
    private const int Width = 4;

    /// <summary>Past this many vector loads and stores, the JIT runs out of locals and leaves the last ones as calls.</summary>
    private const int AccessLimit = 133;

    private readonly WindowEntries _window;
    private readonly DictionaryEntries _dictionary;

    // Where each store starts in Ψ, and in the window, and how many entries of its run it takes.
    private readonly List<(int Index, int Entry, int Count)> _stores = [];

    public VectorLiftWriter(WindowEntries window, DictionaryEntries dictionary)
    {
        (_window, _dictionary) = (window, dictionary);
        for (int index = 0; index < dictionary.Monomials.Count; index += _stores[_stores.Count - 1].Count)
        {
            // The odd part of a run comes first, so that all runs share the vectors at the end of the window.
            int entry = dictionary.Monomials[index].Factors.Max();
            _stores.Add((index, entry, ((window.Size - entry - 1) % Width) + 1));
        }
    }

    public bool FitsOneMethod => Loads.Count() + _stores.Count(store => store.Count > 1) <= AccessLimit;

    private IEnumerable<(int Entry, int Count)> Loads =>
        _stores.Where(store => store.Count > 1).Select(store => (store.Entry, store.Count)).Distinct();

    public void Write(CodeWriter code, EntryLocals locals)
    {
        code.Lines(Loads.Select(load => $"var from{load.Entry} = {Load(load.Entry, Lanes(load.Count))};"));
        code.Section("A run of three entries is stored as four, and the next store overwrites the spare one.");
        foreach ((int index, int entry, int count) in _stores)
        {
            string value = count == 1 ? new CSharpPrinter(code).Text(locals.Formula(index)) : Product(code, locals, index, entry);
            code.Line(
                count == 1 ? $"z[{index}] = {value};" : $"{value}.CopyTo(z.Slice({index}, {Lanes(count)}));",
                CSharpText.List(Enumerable.Range(index, count).Select(_dictionary.Label)));
        }
    }

    private static int Lanes(int count) => count == 2 ? 2 : Width;

    // Higher degrees are multiples of the quadratic runs, which spreads far fewer scalars over a vector than a factor for each run.
    // But a longer window has more of those runs than there are registers, and a spilled vector stalls behind the unaligned stores.
    private string Product(CodeWriter code, EntryLocals locals, int index, int entry)
    {
        string Read(int monomial) => new CSharpPrinter(code).Text(locals.Read(monomial));
        int degree = _dictionary.Monomials[index].Degree;
        if (degree == 1)
        {
            return $"from{entry}";
        }

        if (_window.Size > Width)
        {
            return $"({Read(_dictionary.Parent(index))} * from{entry})";
        }

        int parent = _dictionary.Parent(index), factor = _dictionary.Monomials[parent].Factors.Max();
        string quadratic = $"{Read(factor)} * from{entry}", name = $"by{factor}from{entry}";
        if (degree > 2)
        {
            return $"({Read(_dictionary.Parent(parent))} * {name})";
        }

        bool isReused = _dictionary.Monomials[_dictionary.Monomials.Count - 1].Degree > 2;
        code.Lines(isReused ? [$"var {name} = {quadratic};"] : []);
        return isReused ? name : $"({quadratic})";
    }

    private string Load(int entry, int width)
    {
        string create = $"Vector{64 * width}.Create";
        if (entry + width > _window.Size)
        {
            return entry > 0
                ? $"Vector256.Shuffle({Load(entry - 1, width)}, Vector256.Create(1, 2, 3, 3))"
                : $"{create}({CSharpText.List([.. _window.Locals.Select(local => local.Name), "0.0"])})";
        }

        double[] nominal = [.. _window.Signals.Skip(entry).Take(width).Select(signal => signal.Nominal)];
        string offset = nominal.All(value => value == 0) ? "" : $" - {create}({CSharpText.List(nominal.Select(CSharpText.Literal))})";
        return $"{create}(xi.Slice({entry}, {width})){offset}";
    }
}
