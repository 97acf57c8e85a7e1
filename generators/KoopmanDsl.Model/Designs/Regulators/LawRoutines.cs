using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>Lowers a regulator's law, its level and its model, as functions of the window's deviations.</summary>
internal sealed class LawRoutines(LiftingDeclaration lifting, WindowEntries window, ControlLaw law, TableList tables)
{
    // The most terms of straight-line code. A table of a linear function is read by vector loops, and so wins much sooner.
    private const int LinearLimit = 150;

    private readonly Variable _window = new("window", Length: window.Size);
    private readonly Variable _features = new("features", Length: law.Level.Length);
    private readonly Polynomial[] _polynomials = [.. law.Numerators, .. law.Denominator is null ? [] : new[] { law.Denominator }];

    public Variable Nominal => field ??=
        tables.Reals("Nominal", "The window at the operating point.", [.. window.Signals.Select(signal => signal.Nominal)]);

    private DictionaryEntries Dictionary => field ??= new(lifting, window);

    private IReadOnlyList<Variable> Parameters => window.IsShort ? window.Locals : [_window];

    private Operand[] Deviations =>
        field ??= [.. window.Operands.Select((entry, i) => window.IsShort ? entry : entry with { Value = _window[i] })];

    public Routine Law()
    {
        string[] names = [.. law.Numerators.Select((_, i) => $"numerator{i}"), "denominator"];
        List<Statement> body = [];
        Variable[] values = Evaluate(names, _polynomials, body);
        return new(
            "Law",
            "The unclamped law. It takes the window as deviations from the operating point, and gives the user's units.",
            Parameters,
            body,
            [.. lifting.Inputs.Select(
                (input, i) => (law.Denominator is null ? values[i] : values[i] / values[values.Length - 1]) + input.Nominal)])
        { IsHot = IsUnrolled(_polynomials) && Terms(_polynomials) <= Horner.TermLimit };
    }

    /// <summary>One output's model, from a polynomial for each input to multiply and one for the rest.</summary>
    public Routine Predict(string name, Polynomial[] parts, Variable[] inputs)
    {
        string stem = char.ToLowerInvariant(name[0]) + name.Substring(1);
        int[] varying = [.. Enumerable.Range(0, parts.Length).Where(i => parts[i].Degree > 0)];
        List<Statement> body = [];
        string[] names = [.. varying.Select(i => i < inputs.Length ? $"{stem}Gain{i}" : $"{stem}Drift")];
        Variable[] values = Evaluate(names, [.. varying.Select(i => parts[i])], body);
        Value Part(int i) => Array.IndexOf(varying, i) is >= 0 and var found ? values[found] : parts[i][Monomial.One];
        Variable next = new("next");
        Addend[] addends = [new(Part(inputs.Length), null), .. inputs.Select((u, i) => new Addend(Part(i), u))];
        const string Summary = "The model's next reading, from the window and the inputs. All are deviations.";
        return new(name, Summary, [.. Parameters, .. inputs], [.. body, new Section(), new LetSum(next, addends)], next);
    }

    public Routine Level()
    {
        List<Statement> body = [];
        Variable level = new("v");
        if (law.Level.Sum(row => row.Length) <= LinearLimit)
        {
            Polynomial[] rows = [.. law.Level.Select(row => new Polynomial(row.Select((coefficient, i) => (Monomial.Of(i), coefficient))))];
            Variable[] z = Unroll([.. rows.Select((_, i) => $"z{i}")], rows, body);
            body.AddRange([new Section(), new LetSum(level, [.. z.Select(entry => new Addend(entry, entry))])]);
        }
        else
        {
            LevelFromTable(level, body);
        }

        return new("LevelOf", $"V, the sum of the squares of z = G·{(law.UsesDictionary ? "Ψ" : "ξ")}.", Parameters, body, level);
    }

    /// <summary>Gives Ψ of a window of deviations, or is null where the law's features are the window itself.</summary>
    public Routine? Lift()
    {
        if (law.Level.Length == window.Size)
        {
            return null;
        }

        List<Statement> body = [];
        Operand[] entries = new EntryLocals(body.Add, Dictionary, window.Operands, i => window.Locals[i] + window.Signals[i].Nominal)
            .Declare(Enumerable.Range(0, law.Level.Length));
        return new("LiftWindow", "Ψ of a window of deviations.", window.Locals, body, [.. entries.Select(entry => entry.Value)]);
    }

    private static int Terms(Polynomial[] polynomials) => polynomials.Sum(polynomial => polynomial.Terms.Count);

    private static bool IsUnrolled(Polynomial[] polynomials) =>
        Terms(polynomials) <= (polynomials.All(polynomial => polynomial.Degree <= 1) ? LinearLimit : PolynomialTables.UnrolledLimit);

    private Variable[] Evaluate(string[] names, Polynomial[] polynomials, List<Statement> body) =>
        IsUnrolled(polynomials) ? Unroll(names, polynomials, body) : LookUp(names, polynomials, body);

    private Value InUserUnits(int entry) => Deviations[entry].Value + window.Signals[entry].Nominal;

    private Variable[] Unroll(string[] names, Polynomial[] polynomials, List<Statement> body)
    {
        IEnumerable<int> needed =
            polynomials.SelectMany(polynomial => polynomial.Terms).SelectMany(term => term.Monomial.Factors).Distinct();
        Operand[] operands = law.UsesDictionary
            ? new EntryLocals(body.Add, Dictionary, Deviations, InUserUnits).Declare(needed)
            : Deviations;
        Horner horner = new(body.Add);
        return [.. polynomials.Select((polynomial, i) =>
        {
            body.Add(new Section());
            return horner.Declare(names[i], polynomial, operands);
        })];
    }

    /// <summary>Gives the array that holds the features.</summary>
    private Variable FillFeatures(List<Statement> body)
    {
        if (!window.IsShort && law.Level.Length == window.Size)
        {
            return _window;
        }

        body.Add(new Declare(_features));
        body.AddRange(window.IsShort
            ? Deviations.Select(Statement (entry, i) => new Assign(_features[i], entry.Value))
            : [new Copy(_window, 0, _features, 0, window.Size)]);
        body.AddRange(law.UsesDictionary && lifting.Degree > 1 ? [new Monomials(_features, window.Size, lifting.Degree)] : []);
        for (int i = 0; law.UsesDictionary && i < lifting.Observables.Count; i++)
        {
            Call call = Dictionary.Observe(i, InUserUnits) with { Comment = lifting.Observables[i].Name };
            body.AddRange([call, new Assign(_features[Dictionary.Monomials.Count + i], call.Results[0])]);
        }

        return _features;
    }

    private void LevelFromTable(Variable level, List<Statement> body)
    {
        int size = law.Level.Length;
        bool isTriangular = law.Level.Select((row, i) => row.Length == i + 1).All(endsAtDiagonal => endsAtDiagonal);
        Variable features = FillFeatures(body), z = new("z"), start = new("start", Sort.Whole);
        Variable g = isTriangular
            ? tables.Reals("G", "The rows of G, each up to its diagonal.", law.Level)
            : tables.Reals("G", "The rows of G.", law.SquareLevel());
        Value Length(Value row) => isTriangular ? row + 1 : size;
        body.AddRange([
            new Declare(level),
            new Declare(start),
            For.Over("row", 0, size, row =>
                [
                    new Dot(z, g, start, features, Length(row)),
                    new Assign(level, level + (z * z)),
                    new Assign(start, start + Length(row)),
                ])]);
    }

    private Variable[] LookUp(string[] names, Polynomial[] polynomials, List<Statement> body)
    {
        Variable features = FillFeatures(body);
        return [.. polynomials.Select((polynomial, i) =>
        {
            Variable sum = new(names[i]);
            body.AddRange([new Section(), .. tables.LookUp(sum, polynomial, features)]);
            return sum;
        })];
    }
}
