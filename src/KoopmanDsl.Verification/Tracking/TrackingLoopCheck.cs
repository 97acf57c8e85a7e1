using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Optimization.Proof.ProofException;

namespace KoopmanDsl.Verification.Tracking;

/// <summary>
/// Shows that a tracking program, while no input is clamped, is the loop that the proof is about, with the law's very gains.
/// </summary>
/// <remarks>
/// It gives every part of the state a variable, runs one automatic step, and compares the commands and the next state with its own
/// account of them. The program only says where it keeps each part: if it said wrongly, the comparison would fail.
/// </remarks>
internal sealed class TrackingLoopCheck
{
    private readonly TrackingLaw _law;
    private readonly ProcessWindow _window;
    private readonly LoopProgram _program;
    private readonly TrackingState _places;
    private readonly ExactArithmetic _exact;
    private readonly LoopMachine<Ratio> _machine;
    private readonly List<(int Signal, Ratio Argument, ExactPolynomial Value)> _curves = [];
    private readonly ExactPolynomial[] _registers, _changes;

    public TrackingLoopCheck(LiftingDeclaration lifting, TrackingLaw law, LoopProgram program)
    {
        (_law, _window, _program, _places) = (law, law.Window, program, new(lifting, law));
        _exact = new() { NeverReached = TrackingLaw.SampleLimit };
        _machine = new(program, _exact, Curve);
        (_registers, _changes) = (_exact.NewVariables(_window.Registers), _exact.NewVariables(_window.Registers));
    }

    public void Run()
    {
        (int m, int tracked) = (_window.Inputs, _law.Tracked.Count);
        ExactPolynomial[] held = _exact.NewVariables(m), followed = _exact.NewVariables(tracked), setPoints = _exact.NewVariables(tracked);
        ExactPolynomial[] outputs = _exact.NewVariables(_window.Outputs), disturbances = _exact.NewVariables(_window.Disturbances);
        _machine.Run(_program.Step, [.. _exact.NewVariables(_program.Step.Parameters.Count)]);
        foreach ((Value place, ExactPolynomial value) in State(held, followed))
        {
            _machine[place] = value;
        }

        _exact.Clamps.Clear();
        _exact.Comparisons.Clear();
        Ratio[] commands = _machine.Run(_program.Step, [.. setPoints, .. outputs, .. disturbances]);
        Require(_exact.Clamps.Count == _law.Schedule.Count + m, "the program clamps other values than the schedule and the commands");

        ExactPolynomial[] samples = [.. disturbances.Concat(outputs).Select((reading, i) => Sample(m + i, reading))];
        foreach ((int i, ExactPolynomial sample) in samples.Index())
        {
            Push(m + i, sample);
        }

        ExactPolynomial[] targets = [.. _law.Tracked.Select((output, j) => Sample(_window.Drivers + output.Output, setPoints[j]))];
        ExactPolynomial[] x =
            [.. _changes, .. _law.Tracked.Select((output, j) => samples[_window.Disturbances + output.Output] - followed[j])];
        ExactMatrix s = Schedule();
        ExactPolynomial Row(IEnumerable<Polynomial> row, ExactPolynomial[] vector) =>
            ExactPolynomial.Sum(row.Select((gain, j) => ((ExactPolynomial)gain).Substitute(s) * vector[j]));
        Clamping[] limits = [.. _exact.Clamps.Skip(_law.Schedule.Count)];
        for (int i = 0; i < m; i++)
        {
            ExactPolynomial move =
                Row(_law.Gains[i], x) + Row(_law.Feedforward[i], [.. targets.Zip(followed, (target, from) => target - from)]);
            WindowSignal input = _window.Signals[i];
            ExactPolynomial demand = input.Curve is null
                ? held[i] + (input.Scale * move)
                : input.Centre + (input.Scale * CurveAt(~i, Sample(i, held[i]) + move));
            RequireWatched(limits[i], demand, _law.Actuators[i].Min, _law.Actuators[i].Max);
            Require(commands[i].Is(limits[i].Result), "the program's command is not the law's");
        }

        for (int i = 0; i < m; i++)
        {
            Push(i, Sample(i, limits[i].Result));
        }

        foreach ((int j, TrackedOutput output) in _law.Tracked.Index())
        {
            RequireCompared(setPoints[j], output.Min, output.Max);
        }

        Require(
            State([.. limits.Select(limit => limit.Result)], targets).All(part => _machine[part.Place].Is(part.Value)),
            "the program's window does not move as the proof's does");
    }

    private IEnumerable<(Value Place, ExactPolynomial Value)> State(ExactPolynomial[] held, ExactPolynomial[] followed) =>
    [
        .. _registers.Select((value, i) => (_places.Register(i), value)),
        .. _changes.Select((value, i) => (_places.Change(i), value)),
        .. held.Select((value, i) => (_places.Held[i], value)),
        .. followed.Select((value, j) => (_places.Followed[j], value)),
    ];

    private ExactMatrix Schedule()
    {
        foreach ((int i, ScheduleVariable variable) in _law.Schedule.Index())
        {
            RequireWatched(_exact.Clamps[i], _registers[variable.Entry], variable.Low, variable.High);
            RequireCompared(_changes[variable.Entry], -variable.Rate, variable.Rate);
        }

        return new(_law.Schedule.Count, 1, (i, _) => _exact.Clamps[i].Result - _law.Schedule[i].Centre);
    }

    private void RequireWatched(Clamping clamp, ExactPolynomial value, double low, double high)
    {
        Require(clamp.Operand.Is(value), "the program's gains are not the law's");
        Require((clamp.Low, clamp.High) == (low, high), "the program's limits are not the law's");
        RequireCompared(value, low, high);
    }

    private void RequireCompared(ExactPolynomial value, ExactPolynomial low, ExactPolynomial high) => Require(
        _exact.Comparisons.Any(test => test.Left.Is(low) && test.Right.Is(value))
            && _exact.Comparisons.Any(test => test.Left.Is(value) && test.Right.Is(high)),
        "the program does not watch a condition of the proof");

    private ExactPolynomial Sample(int signal, ExactPolynomial value)
    {
        WindowSignal scaling = _window.Signals[signal];
        Require(((Ratio)((ExactPolynomial)scaling.Scale * (1 / scaling.Scale))).Is((ExactPolynomial)1), "a scale is no power of two");
        ExactPolynomial scaled = (value - scaling.Centre) * (1 / scaling.Scale);
        return scaling.Curve is null ? scaled : CurveAt(signal, scaled);
    }

    /// <summary>The proof holds for any rising curve, so it is enough that readings and set points go through the same one.</summary>
    /// <remarks>The inverse of a signal's curve goes by the complement of its number.</remarks>
    private Func<Ratio[], Ratio>? Curve(Routine routine) => Enumerable.Range(0, _window.Signals.Count)
        .SelectMany(signal => new[] { (signal, WindowLowering.CurveName(signal)), (~signal, WindowLowering.InverseName(signal)) })
        .Where(curve => curve.Item2 == routine.Name)
        .Select(Func<Ratio[], Ratio> (curve) => arguments => CurveAt(curve.Item1, arguments[0]))
        .FirstOrDefault();

    private ExactPolynomial CurveAt(int signal, Ratio argument)
    {
        if (!_curves.Any(known => known.Signal == signal && known.Argument.Is(argument)))
        {
            _curves.Add((signal, argument, _exact.NewVariable()));
        }

        return _curves.First(known => known.Signal == signal && known.Argument.Is(argument)).Value;
    }

    /// <summary>The new sample joins the delay line, whose oldest sample goes into the filter.</summary>
    /// <remarks>A line keeps the changes with its samples, so there they move along too.</remarks>
    private void Push(int signal, ExactPolynomial sample)
    {
        int[] registers = _window.RegistersOf(signal), line = registers[_window.Delay..];
        ExactPolynomial[] samples = [.. line.Select(register => _registers[register]), sample];
        foreach ((int i, int register) in line.Index())
        {
            _changes[register] = i + 1 < line.Length ? _changes[line[i + 1]] : sample - samples[i];
            _registers[register] = samples[i + 1];
        }

        ExactPolynomial before = samples[0], after = samples[0];
        foreach (int register in registers[.._window.Delay])
        {
            (before, after) = (_registers[register], before + (_window.Pole * (_registers[register] - after)));
            (_changes[register], _registers[register]) = (after - before, after);
        }
    }
}
