using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes the monomials of Ψ as straight-line code that stores four at a time, since stores are what take the time.</summary>
/// <remarks>Ψ is a sequence of runs: one monomial, times each entry of the window from that monomial's last factor to the end.</remarks>
internal sealed class VectorLiftWriter
{
    private const int Width = 4;

    /// <summary>Past this many stores, the JIT runs out of locals to keep in registers.</summary>
    private const int StoreLimit = 150;

    /// <summary>For a longer run, one more store costs less than gathering all of its vectors from two places.</summary>
    private const int LongRun = 8;

    private readonly WindowEntries _window;
    private readonly DictionaryEntries _dictionary;

    // Where each store starts in Ψ, and how many entries it takes. It may overlap its neighbour, and then writes the same values.
    private readonly List<(int Index, int Count)> _stores = [];

    public VectorLiftWriter(WindowEntries window, DictionaryEntries dictionary)
    {
        (_window, _dictionary) = (window, dictionary);
        int first = 0;
        foreach (int count in dictionary.Monomials.GroupBy(monomial => monomial.Degree).Select(degree => degree.Count()))
        {
            Cut(first, first += count);
        }
    }

    public bool FitsOneMethod => _stores.Count <= StoreLimit;

    public void Write(CodeWriter code)
    {
        LaneProducts products = new(_window, _dictionary);
        LaneProducts.Node[] values = [.. _stores.Select(store => products.Plan([.. Lanes(store.Index, store.Count)]))];
        code.Line("ref readonly double window = ref xi[0];", "The lengths are checked above.");
        code.Line("ref double psi = ref z[0];");
        products.WriteLoads(code);
        code.Gap();
        foreach (((int index, int count), LaneProducts.Node value) in _stores.Zip(values, (store, value) => (store, value)))
        {
            string text = products.Text(value, code), operand = value.Name is null ? $"({text})" : text;
            code.Line(count == 1 ? $"z[{index}] = {text};" : $"{operand}.StoreUnsafe(ref psi, {index});", value.Label);
        }
    }

    private IEnumerable<Monomial> Lanes(int index, int count) => Enumerable.Range(index, count).Select(i => _dictionary.Monomials[i]);

    /// <summary>Cuts the monomials of one degree into stores, so that all lanes of a vector have as many factors.</summary>
    private void Cut(int first, int end)
    {
        for (int index = first, taken; index < end; index += taken)
        {
            // The odd part of a long run comes first, so that all such runs share the vectors at the end of the window.
            int run = _window.Size - _dictionary.Monomials[index].Factors.Max();
            taken = Math.Min(end - index, run > LongRun ? ((run - 1) % Width) + 1 : end - first >= Width ? Width : 2);
            int count = taken == 3 ? Width : taken;
            _stores.Add((Math.Min(index, end - count), count));
        }
    }
}
