using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Cli.Exports.Plants;

/// <summary>A process model in free run: its window takes in its own outputs.</summary>
internal sealed class ProcessProgram : PlantProgram
{
    private readonly ProcessModel _model;
    private readonly ProcessWindow _window;
    private readonly WindowLowering _lowering;
    private readonly Variable _registers;
    private readonly Routine[] _toWindow;

    public ProcessProgram(LiftingDeclaration lifting, ProcessView view, Excerpt data)
        : base(lifting)
    {
        (_model, _window, Rest) = (view.Model, view.Window, RestOf(new(view, data)));
        _lowering = new(_window, Signals, new(lifting.System.Signals), Tables);
        _registers = new("window", Length: _window.Registers, Place: Place.State);
        _toWindow = [.. Signals.Select((_, signal) => _lowering.ToWindow(signal))];
    }

    public override double[] Rest { get; }

    public override IReadOnlyList<Variable> State => [_registers, Outputs];

    private IEnumerable<int> EachSignal => Enumerable.Range(0, Signals.Count);

    protected override IEnumerable<Statement> Begin() =>
    [
        .. EachSignal.Select(signal => new Call(_toWindow[signal], [Point[signal]], Sample(signal))),
        .. EachSignal.SelectMany(signal => _lowering.ForEach(signal, i => _registers[i], entry => [new Assign(entry, Sample(signal))])),
        new Copy(Point, _window.Drivers, Outputs, 0, Outputs.Length),
    ];

    protected override IEnumerable<Statement> MoveOn()
    {
        Variable variables = new("variables", Length: _window.Size + Lifting.Observables.Count);
        Routine[] toUser = [.. EachSignal.Select(_lowering.ToUser)];
        Value Given(int signal) => signal < _window.Drivers ? Drivers[signal] : Outputs[signal - _window.Drivers];
        IEnumerable<Statement> Predict(int output)
        {
            (Variable next, Variable reading) = (new($"next{output}"), new($"reading{output}"));
            return
            [
                new Section(),
                .. Tables.LookUp(next, _model.Polynomials[output], variables),
                new Call(toUser[_window.Drivers + output], [next], reading),
                new Assign(Outputs[output], reading),
            ];
        }

        return
        [
            .. EachSignal.Select(signal => new Call(_toWindow[signal], [Given(signal)], Sample(signal))),
            .. EachSignal.SelectMany(signal => _lowering.Push(signal, Sample(signal), i => _registers[i]).Prepend(new Section())),
            new Section("The model's variables are the window, and then its observables."),
            new Declare(variables),
            new Copy(_registers, 0, variables, 0, _window.Size),
            .. Lifting.Observables.Count == 0 ? [] : Observe(variables, toUser),
            .. Enumerable.Range(0, Outputs.Length).SelectMany(Predict),
        ];
    }

    private static Variable Sample(int signal) => new($"sample{signal}");

    /// <summary>Under the nominal inputs, as a controller expects it. Failing that, as with an integrator, amid the log.</summary>
    private double[] RestOf(Equilibria rests)
    {
        (double[] middle, int drivers) = (Equilibria.Mean(rests.Rows), Lifting.Drivers.Count);
        int[] outputs = [.. EachSignal.Skip(drivers)];
        double[]? nominal = rests.Near([.. Lifting.Drivers.Select(driver => driver.Nominal), .. middle[drivers..]], outputs);
        bool isLogged = nominal is not null && outputs.All(y => rests.Ranges[y].Low <= nominal[y] && nominal[y] <= rests.Ranges[y].High);
        return isLogged ? nominal! : rests.Near(middle, [.. EachSignal.Take(Lifting.Inputs.Count), .. outputs]) ?? middle;
    }

    /// <summary>An observable takes the window in the user's units.</summary>
    private IEnumerable<Statement> Observe(Variable variables, Routine[] toUser)
    {
        static Variable InUserUnits(int entry) => new($"entry{entry}");
        DictionaryEntries dictionary = new(Lifting, new(Lifting));
        Call[] calls = [.. Lifting.Observables.Select((_, i) => dictionary.Observe(i, InUserUnits))];
        return
        [
            .. from signal in EachSignal
               from entry in _window.RegistersOf(signal)
               where calls.Any(call => call.Arguments.Contains(InUserUnits(entry)))
               select new Call(toUser[signal], [_registers[entry]], InUserUnits(entry)),
            .. calls,
            .. calls.Select((call, i) => new Assign(variables[_window.Size + i], call.Results[0])),
        ];
    }
}
