using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Emit.Liftings;

/// <summary>The bodies of <c>Predict</c>, <c>Advance</c> and <c>Simulate</c>.</summary>
internal sealed class SurrogateWriter(
    SourceFile source, LiftingDeclaration lifting, WindowCode window, DictionaryCode dictionary, StoredPredictor predictor)
{
    private readonly int _size = lifting.Size;

    // The present input is known about as early as the one before it.
    private readonly Operand[] _inputs = [.. lifting.Inputs.Select(u => new Operand(window.Names.Of(u), u.Name, WindowCode.Age(1, true)))];

    public void Predict(CodeWriter code)
    {
        double[][] rows = [.. lifting.Outputs.Select((_, i) => predictor.Row(lifting.Layout.NewestOutput + i))];
        if (!IsSparse(rows))
        {
            code.Lines("Span<double> z = stackalloc double[Size];", "Lift(xi, z);");
            code.Line($"KoopmanTables.Surrogate({Table("NewestOutputs", rows)}, z, {InputDeviations()}, y);");
            code.Lines(lifting.Outputs.Select((output, i) => (output.Nominal, Row: i)).Where(output => output.Nominal != 0)
                .Select(output => $"y[{output.Row}] += {CSharp.Literal(output.Nominal)};"));
            return;
        }

        // In the window, the observables and the inputs, a row is a polynomial, which needs no monomial to be formed.
        Operand[] operands = [.. window.Entries, .. lifting.Observables.Select((o, i) => new Operand($"observable{i}", o.Name))];
        Monomial[] entries = [.. dictionary.Monomials, .. lifting.Observables.Select((_, i) => Monomial.Of(window.Size + i))];
        WriteRows(
            code,
            rows,
            operands,
            entries,
            i => i < window.Size ? window.Deviation(i) : dictionary.Observable(i - window.Size, entry => $"xi[{entry}]"),
            (row, sum) => $"y[{row}] = {CSharp.Plus(sum, lifting.Outputs[row].Nominal)};");
    }

    public void Advance(CodeWriter code)
    {
        double[][] rows = [.. Enumerable.Range(0, _size).Select(predictor.Row)];
        if (!IsSparse(rows))
        {
            code.Line("Span<double> result = stackalloc double[Size];", "Lets next be z itself.");
            code.Lines($"KoopmanTables.Surrogate({Table("Surrogate", rows)}, z, {InputDeviations()}, result);", "result.CopyTo(next);");
            return;
        }

        Operand[] operands = [.. lifting.Names().Select((label, i) => new Operand($"psi{i}", label))];
        WriteRows(
            code, rows, operands, [.. operands.Select((_, i) => Monomial.Of(i))], i => $"z[{i}]", (row, sum) => $"next[{row}] = {sum};");
    }

    public void Simulate(CodeWriter code)
    {
        (int m, int p) = (lifting.Inputs.Count, lifting.Outputs.Count);
        code.Line($"int count = KoopmanSpans.CountSamples(outputs, {p});");
        code.Line($"KoopmanSpans.Require(inputs, {m}, count);");
        code.Lines("Span<double> window = stackalloc double[WindowSize];", "xi.CopyTo(window);");
        code.Block("for (int k = 0; k < count; k++)", () =>
        {
            string[] u = [.. Enumerable.Range(0, m).Select(i => $"u[{i}]")], y = [.. Enumerable.Range(0, p).Select(i => $"y[{i}]")];
            code.Lines($"ReadOnlySpan<double> u = inputs.Slice(k * {m}, {m});", $"Span<double> y = outputs.Slice(k * {p}, {p});");
            code.Line("Predict(window, u, y);");
            code.Block(
                $"if ({string.Join(" || ", y.Select(value => $"!double.IsFinite({value})"))})",
                () => code.Lines($"outputs[(k * {p})..].Fill(double.NaN);", "return k;"));
            window.Shift(code, "window", entry => $"window[{entry}]");
            code.Lines(lifting.IsState ? [] : u.Select((value, i) => $"window[{lifting.Layout.FirstOutput - m + i}] = {value};"));
            code.Lines(y.Select((value, i) => $"window[{lifting.Layout.NewestOutput + i}] = {value};"));
        });
        code.Line("return count;");
    }

    // An empty row costs a statement too.
    private static bool IsSparse(double[][] rows) => rows.Sum(row => Math.Max(1, row.Count(c => c != 0))) <= HornerWriter.TermLimit;

    private string InputDeviation(int index) => CSharp.Plus($"u[{index}]", -lifting.Inputs[index].Nominal);

    private string InputDeviations() => $"[{CSharp.List(_inputs.Select((_, i) => InputDeviation(i)))}]";

    private string Table(string name, double[][] rows) => source.Table(
        name, $"{rows.Length} by {lifting.Regressors}: rows of {(lifting.IsLinear ? "[A B₀]" : "[A B₀ B̃]")}.", rows);

    // Each entry of Ψ is a monomial in the operands, and the inputs follow them as further variables.
    private void WriteRows(
        CodeWriter code, double[][] rows, Operand[] operands, Monomial[] entries, Func<int, string> load, Func<int, string, string> store)
    {
        Monomial[] inputs = [.. _inputs.Select((_, i) => Monomial.Of(operands.Length + i))];
        Monomial[] regressors =
            [.. entries, .. inputs, .. lifting.IsLinear ? [] : inputs.SelectMany(u => entries.Select(entry => u * entry))];
        Polynomial[] sums = [.. rows.Select(row => new Polynomial(row.Select((c, i) => (regressors[i], c)).Where(term => term.c != 0)))];
        Operand[] all = [.. operands, .. _inputs];
        foreach (int i in sums.SelectMany(sum => sum.Terms).SelectMany(term => term.Monomial.Factors).Distinct().OrderBy(i => i))
        {
            code.Line($"double {all[i].Code} = {(i < operands.Length ? load(i) : InputDeviation(i - operands.Length))};");
        }

        HornerWriter horner = new(code);
        for (int row = 0; row < sums.Length; row++)
        {
            code.Gap();
            horner.Write("sum", sums[row], all);
            code.Line(store(row, "sum"));
        }
    }
}
