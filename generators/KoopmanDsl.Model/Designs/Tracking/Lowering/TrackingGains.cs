using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers a tracking law's scheduled matrices, each times its vector, and describes them for a reviewer.</summary>
internal sealed class TrackingGains(TrackingParts parts)
{
    /// <summary>The most terms in a row of straight-line code. Past it, vector loops over a table are faster, and far shorter.</summary>
    private const int UnrolledLimit = 200;

    private readonly TrackingLaw _law = parts.Law;
    private readonly TrackingState _state = parts.State;
    private readonly LoopInterface _signals = parts.Signals;
    private readonly List<Statement> _pending = [];

    private Horner Horner => field ??= new(_pending.Add);

    /// <summary>Declares s, and then K(s)x and F(s)(r − ρ) for each input. The errors are the outputs', then the spare inputs'.</summary>
    public (Variable[] Feedback, Variable[] Feedforward) Evaluate(Variable[] errors, Variable[] ahead, List<Statement> body)
    {
        const string Heading = "What the gains depend on. Beyond the certified range they stay as at its edge.";
        body.AddRange(_law.Schedule.Count == 0 ? [] : [new Section(Heading)]);
        body.AddRange(parts.DeclareSchedule(_law.AllGains.Concat(_law.Feedforward).SelectMany(row => row)));
        Operand[] x = X(errors);
        Variable? array = _law.AllGains.Any(row => row.Sum(gain => gain.Terms.Count) > UnrolledLimit) ? new("x", Length: x.Length) : null;
        _pending.AddRange(array is null ? [] : [new Section(), new Declare(array), .. Fill(array, x)]);
        Variable[] feedback = [.. parts.Locals(_signals.Inputs, "feedback").Select((sum, i) =>
        {
            _pending.Add(new Section());
            return array is null ? Row(sum.Name, _law.AllGains[i], x) : LookUp(sum.Name, i, array);
        })];
        Variable[] feedforward =
            [.. parts.Locals(_signals.Inputs, "feedforward").Select((sum, i) => Row(sum.Name, _law.Feedforward[i], Ahead(ahead)))];
        body.AddRange(_pending);
        return (feedback, feedforward);
    }

    /// <summary>Takes the part of each input's move that was not feedback.</summary>
    public Routine Conditioning()
    {
        Variable[] fed = parts.Locals(_signals.Inputs, "fed");
        Operand[] moves = [.. fed.Select((part, i) => new Operand(part, [$"fed_{_signals.Inputs[i].Name}"], Age: -1))];
        _pending.AddRange(parts.DeclareSchedule(_law.Conditioning.SelectMany(row => row)));
        foreach ((Variable reached, int j) in parts.Locals(_signals.SetPoints, "reached").Select((local, j) => (local, j)))
        {
            Variable gained = Row(parts.Locals(_signals.SetPoints, "gained")[j].Name, _law.Conditioning[j], moves);
            _pending.AddRange([
                new Let(reached, _state.Followed[j] + gained),
                new Assign(_state.Followed[j], new Clamp(reached, -TrackingLaw.SampleLimit, TrackingLaw.SampleLimit))]);
        }

        return new("Condition", "Moves each followed set point on by what the inputs did for it.", fed, _pending) { IsHot = true };
    }

    public IEnumerable<Formula> Describe()
    {
        Variable[] unused = [.. _signals.SetPoints.Select(_ => new Variable(""))];
        Operand[] operands = [.. parts.Schedule, .. X([.. unused, .. _law.Spare.Rests.Select(_ => unused[0])]), .. Ahead(unused)];
        return _signals.Inputs.Select((input, i) => Formula.Of(
            _law.Window.Signals[i].Curve is null
                ? $"{input.Name} = its last value + {Formula.Number(_law.Window.Signals[i].Scale)} * M, with M"
                : $"{input.Name} moves along its learned curve by M, with M",
            parts.Product([.. _law.AllGains[i], .. _law.Feedforward[i]]),
            operands));
    }

    /// <summary>Copies x into an array, a delay line at a time.</summary>
    private static IEnumerable<Statement> Fill(Variable array, Operand[] x) => x.Select(Statement? (entry, i) => entry.Value switch
    {
        Element { Index: Whole { Number: 0 }, Array: var line } => new Copy(line, 0, array, i, line.Length),
        Element => null,
        var scalar => new Assign(array[i], scalar),
    }).OfType<Statement>();

    // Each entry is taken out first, which leaves a polynomial in s with no operand but s and constants, and so needs few registers.
    // The errors, which are known last, come last.
    private Operand[] X(Variable[] errors) =>
    [
        .. _state.Labels.Select((label, i) => new Operand(_state.Change(i), [$"d_{label}"], Age: -1)),
        .. errors.Select((error, j) => new Operand(error, [ErrorName(j)], Age: -2)),
    ];

    private string ErrorName(int j) =>
        j < _law.Tracked.Count ? $"error_{_signals.SetPoints[j].Name}" : $"spare{j - _law.Tracked.Count + 1}";

    private Operand[] Ahead(Variable[] ahead) =>
        [.. ahead.Select((step, j) => new Operand(step, [$"step_{_signals.SetPoints[j].Name}"], Age: -1))];

    private Variable Row(string name, IReadOnlyList<Polynomial> row, Operand[] vector) =>
        Horner.Declare(name, parts.Product(row), [.. parts.Schedule, .. vector]);

    private Variable LookUp(string name, int input, Variable x)
    {
        IReadOnlyList<Polynomial> row = _law.AllGains[input];
        Monomial[] monomials =
            [.. row.SelectMany(gain => gain.Terms).Select(term => term.Monomial).Distinct().OrderBy(monomial => monomial)];
        string[] labels = [.. monomials.Select(monomial => Operand.Label(monomial, parts.Schedule))];
        Variable table = parts.Tables.Reals(
            $"Gains{input}",
            $"The gains of {_signals.Inputs[input].Name} on x, with a row for each of {string.Join(", ", labels)}.",
            [.. monomials.Select(double[] (monomial) => [.. row.Select(gain => gain[monomial])])]);
        Operand[] sums = [.. monomials.Select((_, k) => new Operand($"input{input}Row{k}", $"row{k}", age: 1))];
        _pending.AddRange(sums.Select((sum, k) => new Dot((Variable)sum.Value, table, k * x.Length, x, x.Length)));
        return Row(name, [.. monomials.Select(monomial => new Polynomial([(monomial, 1)]))], sums);
    }
}
