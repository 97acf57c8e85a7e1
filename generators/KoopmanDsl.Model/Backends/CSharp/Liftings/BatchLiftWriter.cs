using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes the monomials of a batch as straight-line code over eight samples, which are a cache line of every row.</summary>
/// <remarks>The factors stay in registers, and each row has its own store instruction, whose stride the prefetcher can learn.</remarks>
internal static class BatchLiftWriter
{
    public const string Name = "LiftByEights";

    /// <summary>Without AVX-512 each operation is inlined as two halves, and past this the JIT leaves the last ones as calls.</summary>
    public const int MonomialLimit = 84;

    public static void Write(CodeWriter code, WindowEntries window, DictionaryEntries dictionary)
    {
        code.Section("The first and the last eight samples may overlap their neighbours, so that all others start on a cache line.");

        // Inlined into its caller, or replaced in the middle of its loop, it would also run out of the JIT's budget.
        code.Line("[MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]");
        code.Block($"public static void {Name}(ReadOnlySpan<double> xi, Span<double> z, int count, int aligned)", () =>
            code.Block("for (int k = 0; ; k = int.Min(aligned, count - 8), aligned += 8)", () =>
            {
                code.Lines("ref readonly double window = ref xi[k];", "ref double psi = ref z[k];");
                code.Line("nuint row = 0, stride = (nuint)count;");
                WriteRows(code, window, dictionary);
                code.Gap();
                code.Block("if (k == count - 8)", () => code.Line("return;"));
            }));
    }

    private static void WriteRows(CodeWriter code, WindowEntries window, DictionaryEntries dictionary)
    {
        IReadOnlyList<Monomial> monomials = dictionary.Monomials;
        for (int i = 0; i < monomials.Count; i++)
        {
            double nominal = i < window.Size ? window.Signals[i].Nominal : 0;
            string value = i >= window.Size
                ? $"psi{dictionary.Parent(i)} * psi{monomials[i].Factors.Max()}"
                : $"Vector512.LoadUnsafe(in window, {(i == 0 ? "row" : "row += stride")})"
                    + (nominal == 0 ? "" : $" - Vector512.Create({CSharpText.Literal(nominal)})");
            string store = $"StoreUnsafe(ref psi, {(i < window.Size ? "row" : "row += stride")});";
            bool isFactor = monomials[i].Degree < monomials[monomials.Count - 1].Degree;
            code.Line(isFactor ? $"var psi{i} = {value};" : $"({value}).{store}", dictionary.Label(i));
            code.Lines(isFactor ? [$"psi{i}.{store}"] : []);
        }
    }
}
