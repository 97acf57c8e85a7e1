using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The bodies of <c>Lift</c> and <c>LiftBatch</c>.</summary>
internal sealed class LiftWriter(SourceFile source, LiftingDeclaration lifting, DictionaryCode dictionary, FeatureWriter? features)
{
    // Past this many monomials, loops are faster than storing one at a time.
    private const int ScalarLimit = 100;

    // Up to here the call would be a good part of the time.
    private const int InlineLimit = 35;

    private readonly WindowEntries _window = dictionary.Window;
    private readonly IReadOnlyList<Monomial> _monomials = dictionary.Entries.Monomials;
    private readonly VectorLiftWriter _vectors = new(dictionary.Window, dictionary.Entries);

    public bool IsInlined => lifting.Size <= InlineLimit;

    private bool IsVectorised => _window.Size > 1 && lifting.Degree > 1 && _vectors.FitsOneMethod;

    public void Lift(CodeWriter code)
    {
        // Each form reads the window before it writes over it, so z may start where xi does.
        dictionary.StoreObservables(code, index => $"z[{index}]", entry => $"xi[{entry}]");
        string? nominal = _monomials.Count <= ScalarLimit && (_window.IsShort || lifting.Degree > 1) ? null : dictionary.NominalTable;
        if (!IsVectorised)
        {
            WritePortable(code, nominal);
            features?.Lift(code);
            return;
        }

        source.Usings.Add("System.Runtime.Intrinsics");
        source.Formulas.Section("For processors without 256-bit vectors.");
        source.Formulas.Block(
            "public static void Lift(ReadOnlySpan<double> xi, Span<double> z)", () => WritePortable(source.Formulas, nominal));
        code.Block("if (!Vector256.IsHardwareAccelerated)", () =>
        {
            code.Line($"{source.FormulasName}.Lift(xi, z);");
            features?.Lift(code);
            code.Line("return;");
        });
        _vectors.Write(code);
        features?.Lift(code);
    }

    public void LiftBatch(CodeWriter code)
    {
        code.Line("int count = KoopmanSpans.CountSamples(xi, WindowSize);");
        code.Line("KoopmanSpans.Require(z, Size, count);");
        string byRows = $"KoopmanMonomials.LiftBatch(xi, {dictionary.NominalTable}, degree: {lifting.Degree}, z);";
        if (IsVectorised && _monomials.Count <= BatchLiftWriter.MonomialLimit)
        {
            BatchLiftWriter.Write(source.Formulas, _window, dictionary.Entries);
            code.Lines("if (KoopmanMonomials.SuitsEights(xi, z, count, out int aligned))", "{");
            code.Indented(() => code.Line($"{source.FormulasName}.{BatchLiftWriter.Name}(xi, z, count, aligned);"));
            code.Block("}\nelse", () => code.Line(byRows));
        }
        else
        {
            code.Line(byRows);
        }

        features?.LiftBatch(code);
        if (lifting.Observables.Count > 0)
        {
            code.Block(
                "for (int k = 0; k < count; k++)",
                () => dictionary.StoreObservables(code, index => $"z[{index} * count + k]", entry => $"xi[{entry} * count + k]"));
        }
    }

    // Loops if it is given the table of nominals, and straight-line code if not.
    private void WritePortable(CodeWriter code, string? nominal)
    {
        (CSharpPrinter printer, Variable z) = (new(code), new("z", Length: lifting.Size));
        if (nominal is not null)
        {
            bool isCentred = _window.Signals.All(signal => signal.Nominal == 0);
            code.Line(isCentred ? "xi.CopyTo(z);" : $"KoopmanMonomials.Subtract(xi, {nominal}, z);");
            printer.Write(lifting.Degree > 1 ? [new Monomials(z, _window.Size, lifting.Degree)] : []);
            return;
        }

        code.Line($"z = z[..{lifting.Size}];", "One bounds check for all.");
        printer.Write(_window.Locals.Select((local, i) => new Let(local, _window.Deviation(i))));
        EntryLocals locals = new(statement => printer.Write(statement), dictionary.Entries, _window.Operands, i => _window.Given[i]);
        for (int i = 0; i < _monomials.Count; i++)
        {
            bool isLeaf = _monomials[i].Degree == lifting.Degree;
            printer.Write(isLeaf
                ? new Assign(z[i], locals.Formula(i)) { Comment = dictionary.Entries.Label(i) }
                : new Assign(z[i], locals.Read(i)));
        }
    }
}
