using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers a tracking law's scheduled matrices, each times its vector, and describes them for a reviewer.</summary>
internal sealed class TrackingGains(TrackingLaw law, TrackingState state, LoopInterface signals, TableList tables)
{
    /// <summary>The most terms in a row of straight-line code. Past it, vector loops over a table are faster, and far shorter.</summary>
    private const int UnrolledLimit = 200;

    private readonly Operand[] _schedule = [.. law.Schedule.Select((_, i) => new Operand($"s{i + 1}", $"s{i + 1}"))];
    private readonly List<Statement> _pending = [];

    private Horner Horner => field ??= new(_pending.Add);

    /// <summary>Declares s, and then K(s)x and F(s)(r − ρ) for each input.</summary>
    public (Variable[] Feedback, Variable[] Feedforward) Evaluate(Variable[] errors, Variable[] ahead, List<Statement> body)
    {
        body.AddRange(
            law.Schedule.Count == 0 ? [] : [new Section("What the gains depend on. Beyond the certified range they stay as at its edge.")]);
        body.AddRange(law.Schedule.Select((s, i) =>
            new Let((Variable)_schedule[i].Value, new Clamp(state.Register(s.Entry), s.Low, s.High) - s.Centre)
            {
                Comment = state.Labels[s.Entry],
            }));
        Operand[] x = X(errors);
        Variable? array = law.Gains.Any(row => row.Sum(gain => gain.Terms.Count) > UnrolledLimit) ? new("x", Length: x.Length) : null;
        _pending.AddRange(array is null ? [] : [new Section(), new Declare(array), .. Fill(array, x)]);
        Variable[] feedback = [.. signals.Names.Locals(signals.Inputs, "feedback").Select((sum, i) =>
        {
            _pending.Add(new Section());
            return array is null ? Row(sum.Name, law.Gains[i], x) : LookUp(sum.Name, i, array);
        })];
        Variable[] feedforward =
            [.. signals.Names.Locals(signals.Inputs, "feedforward").Select((sum, i) => Row(sum.Name, law.Feedforward[i], Ahead(ahead)))];
        Flush(body);
        return (feedback, feedforward);
    }

    /// <summary>Moves each ρ on by what the inputs were able to do for it.</summary>
    public void Condition(Variable[] fed, List<Statement> body)
    {
        Operand[] parts = [.. fed.Select((part, i) => new Operand(part, [$"fed_{signals.Inputs[i].Name}"], Age: -1))];
        foreach ((Variable reached, int j) in signals.Names.Locals(signals.SetPoints, "reached").Select((local, j) => (local, j)))
        {
            Variable gained = Row(signals.Names.Locals(signals.SetPoints, "gained")[j].Name, law.Conditioning[j], parts);
            _pending.AddRange([
                new Let(reached, state.Followed[j] + gained),
                new Assign(state.Followed[j], new Clamp(reached, -TrackingLaw.SampleLimit, TrackingLaw.SampleLimit))]);
        }

        Flush(body);
    }

    public IEnumerable<Formula> Describe()
    {
        Variable[] unused = [.. signals.SetPoints.Select(_ => new Variable(""))];
        Operand[] operands = [.. _schedule, .. X(unused), .. Ahead(unused)];
        return signals.Inputs.Select((input, i) => Formula.Of(
            law.Window.Signals[i].Curve is null
                ? $"{input.Name} = its last value + {Formula.Number(law.Window.Signals[i].Scale)} * M, with M"
                : $"{input.Name} moves along its learned curve by M, with M",
            Product([.. law.Gains[i], .. law.Feedforward[i]]),
            operands));
    }

    /// <summary>Copies x into an array, a delay line at a time.</summary>
    private static IEnumerable<Statement> Fill(Variable array, Operand[] x) => x.Select(Statement? (entry, i) => entry.Value switch
    {
        Element { Index: Whole { Number: 0 }, Array: var line } => new Copy(line, 0, array, i, line.Length),
        Element => null,
        var scalar => new Assign(array[i], scalar),
    }).OfType<Statement>();

    // The sums run over x for each monomial of s, and the errors, which are known last, come last.
    private Operand[] X(Variable[] errors) =>
    [
        .. state.Labels.Select((label, i) => new Operand(state.Change(i), [$"d_{label}"], Age: 2)),
        .. errors.Select((error, j) => new Operand(error, [$"error_{signals.SetPoints[j].Name}"], Age: 1)),
    ];

    // A short vector is taken out first, which leaves a polynomial in s for each of its entries.
    private Operand[] Ahead(Variable[] ahead) =>
        [.. ahead.Select((step, j) => new Operand(step, [$"step_{signals.SetPoints[j].Name}"], Age: -1))];

    /// <summary>A row times a vector, as one polynomial in s and then the vector's entries.</summary>
    private Polynomial Product(IReadOnlyList<Polynomial> row) =>
        new(row.SelectMany(
            (entry, j) => entry.Terms.Select(term => (term.Monomial * Monomial.Of(_schedule.Length + j), term.Coefficient))));

    private Variable Row(string name, IReadOnlyList<Polynomial> row, Operand[] vector) =>
        Horner.Declare(name, Product(row), [.. _schedule, .. vector]);

    private Variable LookUp(string name, int input, Variable x)
    {
        IReadOnlyList<Polynomial> row = law.Gains[input];
        Monomial[] monomials =
            [.. row.SelectMany(gain => gain.Terms).Select(term => term.Monomial).Distinct().OrderBy(monomial => monomial)];
        string[] labels = [.. monomials.Select(monomial => Operand.Label(monomial, _schedule))];
        Variable table = tables.Reals(
            $"Gains{input}",
            $"The gains of {signals.Inputs[input].Name} on x, with a row for each of {string.Join(", ", labels)}.",
            [.. monomials.Select(double[] (monomial) => [.. row.Select(gain => gain[monomial])])]);
        Operand[] sums = [.. monomials.Select((_, k) => new Operand($"input{input}Row{k}", $"row{k}", age: 1))];
        _pending.AddRange(sums.Select((sum, k) => new Dot((Variable)sum.Value, table, k * x.Length, x, x.Length)));
        return Row(name, [.. monomials.Select(monomial => new Polynomial([(monomial, 1)]))], sums);
    }

    private void Flush(List<Statement> body)
    {
        body.AddRange(_pending);
        _pending.Clear();
    }
}
