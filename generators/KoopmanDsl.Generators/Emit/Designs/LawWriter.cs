using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Generators.Emit.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Emit.Designs;

/// <summary>Writes <c>Law</c> and <c>Level</c> into the file-local class, as functions of the window's deviations.</summary>
internal sealed class LawWriter(SourceFile source, LiftingDeclaration lifting, WindowCode window, StoredLaw law)
{
    // The most terms of straight-line code. A table of a linear function is read by vector loops, and so wins much sooner.
    private const int LinearLimit = 150;
    private const int NonlinearLimit = 800;

    private readonly CodeWriter _code = source.Formulas;
    private readonly DictionaryCode _dictionary = new(source, lifting, window);
    private readonly Operand[] _deviations =
        [.. window.Entries.Select((entry, i) => window.IsShort ? entry : entry with { Code = $"window[{i}]" })];
    private readonly Polynomial[] _polynomials = [.. law.Numerators, .. law.Denominator is null ? [] : new[] { law.Denominator }];

    private int LevelTerms => law.Level.Sum(row => row.Length);

    private bool IsTriangular => law.Level.Select((row, i) => row.Length == i + 1).All(endsAtDiagonal => endsAtDiagonal);

    private string WriteLevelTable() => IsTriangular
        ? source.Table("G", "The rows of G, each up to its diagonal.", law.Level)
        : source.Table(
            "G", "The rows of G.", [.. law.Level.Select(double[] (row) => [.. row, .. new double[law.Level.Length - row.Length]])]);

    public void Write()
    {
        if (law.IsLifted)
        {
            _dictionary.WriteObservables();
        }

        WriteLaw();
        WriteLevel();
    }

    private static IEnumerable<int> Variables(IEnumerable<Polynomial> polynomials) =>
        polynomials.SelectMany(polynomial => polynomial.Terms).SelectMany(term => term.Monomial.Factors).Distinct();

    private void WriteLaw()
    {
        int terms = _polynomials.Sum(polynomial => polynomial.Terms.Count);
        bool isUnrolled = terms <= (_polynomials.All(polynomial => polynomial.Degree <= 1) ? LinearLimit : NonlinearLimit);
        string[] names = [.. law.Numerators.Select((_, i) => $"numerator{i}"), "denominator"];
        string[] lookups = isUnrolled ? [] : [.. _polynomials.Select((polynomial, i) => Lookup(names[i], polynomial))];

        _code.Section("The unclamped law. It takes the window as deviations from the operating point, and gives the user's units.");
        _code.Lines(isUnrolled && terms <= HornerWriter.TermLimit ? [CSharp.Inline] : []);
        string results = CSharp.List(lifting.Inputs.Select((_, i) => $"out double u{i}"));
        _code.Block($"public static void Law({window.Parameters}, {results})", () =>
        {
            HornerWriter horner = new(_code);
            Operand[] operands = isUnrolled ? Features(Variables(_polynomials)) : FillFeatures();
            for (int i = 0; i < _polynomials.Length; i++)
            {
                _code.Gap();
                if (isUnrolled)
                {
                    horner.Write(names[i], _polynomials[i], operands);
                }
                else
                {
                    _code.Line($"double {names[i]} = {lookups[i]};");
                }
            }

            _code.Gap();
            string quotient = law.Denominator is null ? "" : " / denominator";
            _code.Lines(lifting.Inputs.Select((input, i) => $"u{i} = {CSharp.Plus(names[i] + quotient, input.Nominal)};"));
        });
    }

    private void WriteLevel()
    {
        string? table = LevelTerms <= LinearLimit ? null : WriteLevelTable();
        _code.Section("V = ‖z‖².");
        _code.Block($"public static double Level({window.Parameters})", () =>
        {
            if (table is null)
            {
                Operand[] z = Whiten(new(_code));
                _code.Gap();
                _code.Line($"return {string.Join(" + ", z.Select(entry => $"{entry.Code} * {entry.Code}"))};");
            }
            else
            {
                FillFeatures();
                _code.Line($"KoopmanTables.{(IsTriangular ? "Triangular" : "Square")}({table}, f);");
                _code.Line("return KoopmanTables.Dot(f, f);");
            }
        });
    }

    private string InUserUnits(int entry) => CSharp.Plus(_deviations[entry].Code, window.Signals[entry].Nominal);

    private Operand[] Features(IEnumerable<int> needed) =>
        law.IsLifted ? new EntryLocals(_code, _dictionary, _deviations, InUserUnits).Declare(needed) : _deviations;

    private Operand[] Whiten(HornerWriter horner)
    {
        Polynomial[] rows = [.. law.Level.Select(row => new Polynomial(row.Select((coefficient, i) => (Monomial.Of(i), coefficient))))];
        Operand[] features = Features(Variables(rows));
        _code.Section($"z = G·{(law.IsLifted ? "Ψ" : "ξ")}");
        for (int i = 0; i < rows.Length; i++)
        {
            horner.Write($"z{i}", rows[i], features);
        }

        return [.. rows.Select((_, i) => new Operand($"z{i}", $"z{i}"))];
    }

    // Leaves the features in a span f. There are then no operands.
    private Operand[] FillFeatures()
    {
        _code.Line($"Span<double> f = stackalloc double[{law.Level.Length}];");
        _code.Lines(window.IsShort ? _deviations.Select((entry, i) => $"f[{i}] = {entry.Code};") : ["window.CopyTo(f);"]);
        if (law.IsLifted)
        {
            _dictionary.Extend(_code, "f");
            _dictionary.StoreObservables(_code, index => $"f[{index}]", InUserUnits);
        }

        return [];
    }

    private string Lookup(string local, Polynomial polynomial)
    {
        string name = char.ToUpperInvariant(local[0]) + local.Substring(1);
        if (polynomial.Terms.All(term => term.Monomial.Degree == 1))
        {
            double[] gains = [.. law.Level.Select((_, i) => polynomial[Monomial.Of(i)])];
            return $"KoopmanTables.Dot({source.Table(name, "The coefficient of each variable.", [gains])}, f)";
        }

        string coefficients = source.Table(name, "The coefficient of each term.", [[.. polynomial.Terms.Select(term => term.Coefficient)]]);
        string factors = source.IndexTable(
            $"{name}Factors",
            "The degree of each term, then its variables.",
            polynomial.Terms.SelectMany(term => term.Monomial.Factors.Prepend(term.Monomial.Degree)));
        return $"KoopmanTables.Polynomial({coefficients}, {factors}, f)";
    }
}
