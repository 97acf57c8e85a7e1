using KoopmanDsl.Generators.Declarations;
using KoopmanDsl.Generators.Emit.Formulas;

namespace KoopmanDsl.Generators.Emit.Liftings;

/// <summary>The bodies of <c>Lift</c> and <c>LiftBatch</c>.</summary>
internal sealed class LiftWriter(LiftingDeclaration lifting, WindowCode window, DictionaryCode dictionary)
{
    /// <summary>With more monomials, vector loops are faster than straight-line code.</summary>
    private const int LargestUnrolled = 130;

    public void Lift(CodeWriter code)
    {
        // The window is read before anything is written over it, so z may start where xi does.
        dictionary.StoreObservables(code, index => $"z[{index}]", entry => $"xi[{entry}]");
        if (!window.IsShort || dictionary.Monomials.Count > LargestUnrolled)
        {
            code.Line($"KoopmanMonomials.Subtract(xi, {window.NominalTable}, z);");
            dictionary.Extend(code, "z");
            return;
        }

        code.Lines(window.Entries.Select((entry, i) => $"double {entry.Code} = {window.Deviation(i)};"));
        code.Gap();
        IEnumerable<int> monomials = Enumerable.Range(0, dictionary.Monomials.Count);
        Operand[] entries = dictionary.Declare(code, monomials, window.Entries, entry => $"xi[{entry}]");
        code.Lines(monomials.Select(i => $"z[{i}] = {entries[i].Code};"));
    }

    public void LiftBatch(CodeWriter code)
    {
        code.Line("int count = KoopmanSpans.CountSamples(xi, WindowSize);");
        code.Line("KoopmanSpans.Require(z, Size, count);");
        code.Line($"KoopmanMonomials.LiftBatch(xi, {window.NominalTable}, degree: {lifting.Degree}, z);");
        if (lifting.Observables.Count > 0)
        {
            code.Block(
                "for (int k = 0; k < count; k++)",
                () => dictionary.StoreObservables(code, index => $"z[{index} * count + k]", entry => $"xi[{entry} * count + k]"));
        }
    }
}
