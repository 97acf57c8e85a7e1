using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Cli.Exports.Plants;

/// <summary>A plant that remembers nothing but its window, in deviations from the operating point.</summary>
/// <remarks>
/// A window of past samples predicts the present outputs, which may answer the present inputs at once. A sensor is read before
/// those change, so it shows the outputs under the inputs before. The window then takes in those that the new inputs gave.
/// </remarks>
/// <param name="lifting">The signals and the window.</param>
/// <param name="features">How many entries of Ψ the model reads: the window's, or all.</param>
/// <param name="polynomials">For each output. Their variables are those entries, and then the inputs.</param>
internal sealed class WindowProgram(LiftingDeclaration lifting, int features, Polynomial[] polynomials) : PlantProgram(lifting)
{
    private readonly WindowLayout _layout = lifting.Layout;
    private readonly Variable _window = new("window", Length: lifting.Layout.Size, Place: Place.State);
    private readonly Variable _expected = new("expected", Length: lifting.Outputs.Count, Place: Place.State);

    public override double[] Rest => [.. Signals.Select(signal => signal.Nominal)];

    public override IReadOnlyList<Variable> State => _layout.EndsAtPresent ? [_window, Outputs] : [_window, _expected, Outputs];

    private Routine Predict => field ??= Prediction();

    public static WindowProgram Of(LiftingDeclaration lifting, StoredPredictor predictor)
    {
        Monomial[] entries = [.. Enumerable.Range(0, lifting.Size).Select(entry => Monomial.Of(entry))];
        Monomial[] inputs = [.. lifting.Inputs.Select((_, i) => Monomial.Of(lifting.Size + i))];
        Monomial[] regressors = [.. entries, .. inputs, .. inputs.SelectMany(u => entries.Select(entry => u * entry))];
        Polynomial Row(int output) => new(regressors.Zip(predictor.Row(lifting.Layout.NewestOutput + output)));
        return new(lifting, lifting.Size, [.. Enumerable.Range(0, lifting.Outputs.Count).Select(Row)]);
    }

    public static WindowProgram Of(LiftingDeclaration lifting, Forecast model, bool usesDictionary)
    {
        int features = usesDictionary ? lifting.Size : lifting.Layout.Size;
        Polynomial Whole(Polynomial[] parts) =>
            parts[^1] + Polynomial.Sum(parts[..^1].Select((gain, i) => gain * Polynomial.Variable(features + i)));
        return new(lifting, features, [.. model.Outputs.Select(Whole)]);
    }

    protected override IEnumerable<Statement> Begin() =>
    [
        .. Enumerable.Range(0, _layout.Size).Select(entry => new Assign(_window[entry], Deviation(Point, _layout.SignalAt(entry)))),
        new Copy(Point, _layout.Inputs, Outputs, 0, Outputs.Length),
        .. _layout.EndsAtPresent ? [] : Expect(Point),
    ];

    protected override IEnumerable<Statement> MoveOn()
    {
        (Variable[] predicted, Variable[] actual) = (Each("predicted"), Each("actual"));
        double Nominal(int output) => Lifting.Outputs[output].Nominal;

        // What was shown differs from what was expected only at a start away from rest.
        Value Actual(int i) => _layout.EndsAtPresent ? predicted[i] : predicted[i] + (Outputs[i] - Nominal(i) - _expected[i]);
        Value[] successor = _layout.Successor([.. Enumerable.Range(0, _layout.Size).Select(i => _window[i])], Inputs(Drivers), actual);
        return
        [
            new Call(Predict, Inputs(Drivers), predicted),
            .. actual.Select((output, i) => new Let(output, Actual(i))),
            .. successor.Select((value, entry) => new Assign(_window[entry], value)),
            .. _layout.EndsAtPresent ? [] : Expect(Drivers),
            .. actual.Select((output, i) => new Assign(Outputs[i], (_layout.EndsAtPresent ? output : _expected[i]) + Nominal(i))),
        ];
    }

    private Variable[] Each(string role) => [.. Lifting.Outputs.Select((_, i) => new Variable($"{role}{i}"))];

    private Value Deviation(Variable values, int signal) => values[signal] - Signals[signal].Nominal;

    private Value[] Inputs(Variable values) => [.. Lifting.Inputs.Select((_, i) => Deviation(values, i))];

    private Statement[] Expect(Variable values) =>
        [new Call(Predict, Inputs(values), Each("held")), .. Each("held").Select((output, i) => new Assign(_expected[i], output))];

    private Routine Prediction()
    {
        Variable variables = new("variables", Length: features + _layout.Inputs);
        Variable[] inputs = [.. Lifting.Inputs.Select((_, i) => new Variable($"input{i}"))], results = Each("next");
        List<Statement> body = [new Declare(variables), new Copy(_window, 0, variables, 0, _layout.Size)];
        if (features > _layout.Size)
        {
            WindowEntries entries = new(Lifting);
            DictionaryEntries dictionary = new(Lifting, entries);
            body.Add(new Monomials(variables, _layout.Size, Lifting.Degree));
            for (int i = 0; i < Lifting.Observables.Count; i++)
            {
                Call call = dictionary.Observe(i, entry => _window[entry] + entries.Signals[entry].Nominal);
                body.AddRange([call, new Assign(variables[dictionary.Monomials.Count + i], call.Results[0])]);
            }
        }

        body.AddRange(inputs.Select((input, i) => new Assign(variables[features + i], input)));
        body.AddRange(results.SelectMany((result, i) => Tables.LookUp(result, polynomials[i], variables).Prepend(new Section())));
        return new("Predict", "The outputs that follow the window under these inputs. All are deviations.", inputs, body, results);
    }
}
