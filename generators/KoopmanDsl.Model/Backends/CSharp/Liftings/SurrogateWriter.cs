using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The bodies of <c>Predict</c>, <c>Advance</c> and <c>Simulate</c>.</summary>
internal sealed class SurrogateWriter(SourceFile source, LiftingDeclaration lifting, DictionaryCode dictionary, StoredPredictor predictor)
{
    private readonly int _size = lifting.Size;
    private readonly WindowEntries _window = dictionary.Window;

    // The present input is known about as early as the one before it.
    private readonly Operand[] _inputs =
        [.. lifting.Inputs.Select(u => new Operand(dictionary.Window.Names.Of(u), u.Name, WindowEntries.Age(1, true)))];

    public void Predict(CodeWriter code)
    {
        double[][] rows = [.. lifting.Outputs.Select((_, i) => predictor.Row(lifting.Layout.NewestOutput + i))];
        if (!IsSparse(rows))
        {
            code.Lines("Span<double> z = stackalloc double[Size];", "Lift(xi, z);");
            code.Line($"KoopmanTables.Surrogate({Table("NewestOutputs", rows)}, z, {InputDeviations()}, y);");
            code.Lines(lifting.Outputs.Select((output, i) => (output.Nominal, Row: i)).Where(output => output.Nominal != 0)
                .Select(output => $"y[{output.Row}] += {CSharpText.Literal(output.Nominal)};"));
            return;
        }

        // In the window, the observables and the inputs, a row is a polynomial, which needs no monomial to be formed.
        Operand[] operands = [.. _window.Operands, .. lifting.Observables.Select((o, i) => new Operand($"observable{i}", o.Name))];
        Monomial[] entries = [.. dictionary.Entries.Monomials, .. lifting.Observables.Select((_, i) => Monomial.Of(_window.Size + i))];
        WriteRows(
            code,
            rows,
            operands,
            entries,
            i => i < _window.Size
                ? new CSharpPrinter(code).Text(_window.Deviation(i))
                : dictionary.Observable(i - _window.Size, entry => $"xi[{entry}]"),
            (row, sum) => $"y[{row}] = {CSharpText.Plus(sum, lifting.Outputs[row].Nominal)};");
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

        Operand[] operands = [.. dictionary.Entries.Operands.Select((entry, i) => new Operand(new Variable($"psi{i}"), entry.Factors))];
        WriteRows(
            code, rows, operands, [.. operands.Select((_, i) => Monomial.Of(i))], i => $"z[{i}]", (row, sum) => $"next[{row}] = {sum};");
    }

    public void Simulate(CodeWriter code) => WriteFreeRun(
        code,
        lifting.Inputs.Count,
        lifting.Outputs.Count,
        _ => code.Lines("Span<double> window = stackalloc double[WindowSize];", "xi.CopyTo(window);"),
        _ => code.Line("Predict(window, u, y);"),
        _ =>
        {
            Variable copy = new("window", Length: _window.Size);
            int newestInput = lifting.Layout.FirstOutput - lifting.Inputs.Count;
            new CSharpPrinter(code).Write(_window.Shift(copy, entry => copy[entry]));
            code.Lines(lifting.IsState ? [] : lifting.Inputs.Select((_, i) => $"window[{newestInput + i}] = u[{i}];"));
            code.Lines(lifting.Outputs.Select((_, i) => $"window[{lifting.Layout.NewestOutput + i}] = y[{i}];"));
        });

    /// <summary>The loop of <c>Simulate</c>, for m inputs and p outputs. In each step they are the spans <c>u</c> and <c>y</c>.</summary>
    public static void WriteFreeRun(
        CodeWriter code, int m, int p, Action<CodeWriter> start, Action<CodeWriter> predict, Action<CodeWriter> moveOn)
    {
        code.Line($"int count = KoopmanSpans.CountSamples(outputs, {p});");
        code.Line($"KoopmanSpans.Require(inputs, {m}, count);");
        start(code);
        code.Block("for (int k = 0; k < count; k++)", () =>
        {
            code.Lines($"ReadOnlySpan<double> u = inputs.Slice(k * {m}, {m});", $"Span<double> y = outputs.Slice(k * {p}, {p});");
            predict(code);
            code.Block(
                $"if ({string.Join(" || ", Enumerable.Range(0, p).Select(i => $"!double.IsFinite(y[{i}])"))})",
                () => code.Lines($"outputs[(k * {p})..].Fill(double.NaN);", "return k;"));
            moveOn(code);
        });
        code.Line("return count;");
    }

    // An empty row costs a statement too. Features are computed together, into a span.
    private bool IsSparse(double[][] rows) =>
        lifting.Features.Count == 0 && rows.Sum(row => Math.Max(1, row.Count(c => c != 0))) <= Horner.TermLimit;

    private string InputDeviation(int index) => CSharpText.Plus($"u[{index}]", -lifting.Inputs[index].Nominal);

    private string InputDeviations() => $"[{CSharpText.List(_inputs.Select((_, i) => InputDeviation(i)))}]";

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
        CSharpPrinter printer = new(code);
        foreach (int i in sums.SelectMany(sum => sum.Terms).SelectMany(term => term.Monomial.Factors).Distinct().OrderBy(i => i))
        {
            code.Line($"double {printer.Text(all[i].Value)} = {(i < operands.Length ? load(i) : InputDeviation(i - operands.Length))};");
        }

        Horner horner = new(statement => printer.Write(statement));
        for (int row = 0; row < sums.Length; row++)
        {
            code.Gap();
            code.Line(store(row, horner.Declare($"row{row}", sums[row], all).Name));
        }
    }
}
