using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Optimization.Proof.ProofException;

namespace KoopmanDsl.Verification.Regulators;

/// <summary>
/// Shows that a regulator's program computes the very law and level that its proof is about, on the window as the proof shifts it.
/// </summary>
/// <remarks>
/// It sees the program from outside, as a control loop does: it records variables, and compares what comes back.
/// That is the path of healthy samples, and <see cref="FaultPathCheck"/> shows that no other is certified.
/// </remarks>
internal sealed class RegulatorLoopCheck
{
    private readonly LiftingDeclaration _lifting;
    private readonly ControlLaw _law;
    private readonly LoopProgram _program;
    private readonly CheckedWindow _layout;
    private readonly ExactArithmetic _exact = new();
    private readonly LoopMachine<Ratio> _machine;

    // What the window should hold now, as deviations, and a variable for the value of each observable there.
    private ExactPolynomial[] _window = [], _observables = [];

    // The window before, with the inputs and outputs that followed it, if they are known. And a variable for their test.
    private ExactPolynomial[]? _sample;
    private ExactPolynomial? _excess;

    // The inputs that act on the plant, where a window that ends at the present has yet to take them. Null where they are not known.
    private ExactPolynomial[]? _held;

    public RegulatorLoopCheck(LiftingDeclaration lifting, ControlLaw law, LoopProgram program)
    {
        (_lifting, _law, _program) = (lifting, law, program);
        _layout = new(lifting);
        _machine = new(program, _exact, routine => routine.Name == AssumptionWatch.RoutineName ? Excess
            : FaultPathCheck.IsWatch(routine) ? _ => ExactPolynomial.Zero
            : Observable(routine));
        Become([.. Enumerable.Repeat(ExactPolynomial.Zero, _layout.Size)]);
    }

    private bool EndsAtPresent => _lifting.IsState || _lifting.UsesPresentReading;

    public void Run()
    {
        // The run starts as the longest outage leaves the program, so healthy samples must end all that an outage does.
        var faults = new FaultPathCheck(_lifting, _program);
        _machine.Run(faults.Outage);

        // One sample more than the window holds, so that the oldest must leave it.
        for (int sample = 0; sample <= _lifting.Delay; sample++)
        {
            Require(
                sample == _lifting.Delay || !_machine.Holds(_program.IsCertified), "the program is certified before its window is full");
            (ExactPolynomial[] u, ExactPolynomial[] y) =
                (_exact.NewVariables(_lifting.Inputs.Count), _exact.NewVariables(_lifting.Outputs.Count));
            _machine.Run(_program.Record, [.. InUserUnits(u, _lifting.Inputs), .. Readings(y)]);
            Take(EndsAtPresent ? _held : u, y);
            _held = _lifting.UsesPresentReading ? u : null;
        }

        RequireLevel();
        foreach (Action action in (Action[])[RequireStep, RequireStep, Amend, RequireStep])
        {
            action();
            RequireLevel();
        }

        RequireRanges(_program.Step, []);
        RequireRanges(_program.Record, [.. InUserUnits(_exact.NewVariables(_lifting.Inputs.Count), _lifting.Inputs)]);
        faults.Run();
    }

    /// <summary>Moves the expected window on by the outputs, and the inputs that led to them if those are known.</summary>
    private void Take(ExactPolynomial[]? cause, ExactPolynomial[] y)
    {
        _sample = cause is null ? null : [.. _window, .. cause, .. y];
        Become(_layout.Next(_window, cause ?? _exact.NewVariables(_lifting.Inputs.Count), y));
    }

    /// <summary>Tells the program of other inputs than its last commands.</summary>
    private void Amend()
    {
        ExactPolynomial[] applied = _exact.NewVariables(_lifting.Inputs.Count);
        _machine.Run(_program.Applied, [.. InUserUnits(applied, _lifting.Inputs)]);
        _held = applied;
        if (!EndsAtPresent)
        {
            _window = _sample![.._layout.Size];
            Take(applied, _sample[^_lifting.Outputs.Count..]);
        }
    }

    /// <summary>What the sensors give for these deviations. One that wraps round is off by any number of turns.</summary>
    private Ratio[] Readings(ExactPolynomial[] deviations) => [.. deviations.Zip(_lifting.Outputs, Ratio (deviation, output) =>
    {
        if (output.Period is not { } period)
        {
            return deviation + output.Nominal;
        }

        ExactPolynomial turns = _exact.NewVariable();
        _exact.Wholes.Enqueue(turns);
        return deviation + output.Nominal + (period * turns);
    })];

    /// <summary>A healthy sample must have had each reading compared with both ends of its range, and of its valid range.</summary>
    private void RequireRanges(Routine entry, Ratio[] inputs)
    {
        ExactPolynomial[] deviations = _exact.NewVariables(_lifting.Outputs.Count);
        Ratio[] readings = Readings(deviations);
        _exact.Comparisons.Clear();
        Become(_lifting.IsState ? deviations : _window);
        _machine.Run(entry, [.. inputs, .. readings]);
        static bool IsConstant(Ratio x) => x.Is((ExactPolynomial)x.Above.ConstantTerm);
        static bool IsAtMost(Ratio x, Ratio y) => IsConstant(x) && IsConstant(y) && x.Above.ConstantTerm <= y.Above.ConstantTerm;
        static double? Finite(double? bound) => bound is { } x && double.IsFinite(x) ? x : null;
        bool Keeps(Ratio value, double? low, double? high) =>
            (low is not { } least || _exact.Comparisons.Any(test => test.Right.Is(value) && IsAtMost(_exact.Constant(least), test.Left)))
            && (high is not { } most || _exact.Comparisons.Any(test => test.Left.Is(value) && IsAtMost(test.Right, _exact.Constant(most))));
        foreach ((int i, SignalDeclaration output) in _lifting.Outputs.Index())
        {
            Require(
                Keeps(deviations[i] + output.Nominal, output.Min, output.Max)
                    && Keeps(readings[i], Finite(output.ValidMin), Finite(output.ValidMax)),
                $"the program does not watch the range of '{output.Name}'");
        }
    }

    private static IEnumerable<Ratio> InUserUnits(ExactPolynomial[] deviations, IEnumerable<SignalDeclaration> signals) =>
        deviations.Zip(signals, Ratio (deviation, signal) => deviation + signal.Nominal);

    private void Become(ExactPolynomial[] window) => (_window, _observables) = (window, _exact.NewVariables(_lifting.Observables.Count));

    private ExactMatrix Features()
    {
        ExactMatrix window = new(_window.Length, 1, (entry, _) => _window[entry]);
        ExactPolynomial[] features = _law.UsesDictionary
            ?
            [
                .. Monomial.All(_window.Length, 1, _lifting.Degree).Select(m => new ExactPolynomial([(m, 1)]).Substitute(window)),
                .. _observables,
            ]
            : _window;
        return new(features.Length, 1, (entry, _) => features[entry]);
    }

    // V tells every entry of the window apart, since a proof makes G invertible.
    private void RequireLevel()
    {
        _exact.Comparisons.Clear();
        ExactPolynomial level = (ExactMatrix.From(_law.SquareLevel(), _law.Level.Length, _law.Level.Length) * Features()).Gramian()[0, 0];
        _excess = null;
        bool holds = _machine.Holds(_program.IsCertified);
        List<(ExactPolynomial Left, ExactPolynomial Right)> tests = [];
        SignalDeclaration[] signals = _layout.Signals(_lifting.Inputs, _lifting.Outputs);
        foreach ((ExactPolynomial entry, SignalDeclaration input) in _window.Zip(signals).Take(_law.TestsPastInputs ? _layout.Inputs : 0))
        {
            tests.AddRange([(input.Min - input.Nominal, entry), (entry, input.Max - input.Nominal)]);
        }

        Require(_law.Assumption is null || (_sample is null) == (_excess is null), "the program does not test its newest reading");
        tests.Add((level, 1));
        tests.AddRange(_law.Assumption is null ? [] : [(_excess ?? ExactPolynomial.Zero, ExactPolynomial.Zero)]);
        Require(
            holds && _exact.Comparisons.Count == tests.Count
                && _exact.Comparisons.Zip(tests).All(t => t.First.Left.Is(t.Second.Left) && t.First.Right.Is(t.Second.Right)),
            "the program's region is not the proven one");
    }

    /// <summary>No proof rests on the test of the assumption, so it is enough that it gets the right sample.</summary>
    private Ratio Excess(Ratio[] arguments)
    {
        Require(
            _sample?.Length == arguments.Length && _sample.Zip(arguments).All(pair => pair.Second.Is(pair.First)),
            "the program tests the assumption on the wrong sample");
        return _excess = _exact.NewVariable();
    }

    private void RequireStep()
    {
        _exact.Clamps.Clear();
        ExactPolynomial[] y = _exact.NewVariables(_lifting.Outputs.Count);
        if (EndsAtPresent)
        {
            Take(_held, y);
        }

        Ratio[] commands = _machine.Run(_program.Step, Readings(y));
        ExactMatrix features = Features();
        ExactPolynomial below = _law.Denominator is null ? 1 : ((ExactPolynomial)_law.Denominator).Substitute(features);
        Require(_exact.Clamps.Count == _lifting.Inputs.Count, "the program does not clamp each command once");
        foreach ((int i, SignalDeclaration input) in _lifting.Inputs.Index())
        {
            Clamping clamp = _exact.Clamps[i];
            Ratio law = new((input.Nominal * below) + ((ExactPolynomial)_law.Numerators[i]).Substitute(features), below);
            Require(clamp.Operand.Is(law) && commands[i].Is(clamp.Result), $"the program's command for '{input.Name}' is not the law's");
            Require((clamp.Low, clamp.High) == (input.Min, input.Max), $"the program does not keep '{input.Name}' to its limits");
        }

        _held = [.. _exact.Clamps.Zip(_lifting.Inputs, (clamp, u) => clamp.Result - u.Nominal)];
        if (!EndsAtPresent)
        {
            Take(_held, y);
        }
    }

    /// <summary>An observable is the user's own function, so it is enough that it gets the right entries.</summary>
    private Func<Ratio[], Ratio>? Observable(Routine routine)
    {
        int index = _lifting.Observables.Select((_, i) => DictionaryEntries.RoutineName(i)).ToList().IndexOf(routine.Name);
        return index < 0 ? null : arguments =>
        {
            Ratio[] window = [.. InUserUnits(_window, _layout.Signals(_lifting.Inputs, _lifting.Outputs))];
            Require(
                _lifting.Observables[index].Reads.Zip(arguments).All(read => window[read.First].Is(read.Second)),
                $"the program gives '{_lifting.Observables[index].Name}' the wrong entries");
            return _observables[index];
        };
    }
}
