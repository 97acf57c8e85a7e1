using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Programs;
using static KoopmanDsl.Optimization.Proof.ProofException;

namespace KoopmanDsl.Verification.Tracking;

/// <summary>
/// Shows that on any path on which IsCertified ends true, from any state, the step is the proven law's and the proof's conditions held.
/// </summary>
/// <remarks>
/// It compares the commands and the next state with its own account of them. The program only says where it keeps each part: if it
/// said wrongly, the comparison would fail.
/// </remarks>
internal sealed class TrackingLoopCheck
{
    private readonly TrackingLaw _law;
    private readonly ProcessWindow _window;
    private readonly LoopProgram _program;
    private readonly TrackingState _places;
    private readonly SymbolicRun _run;
    private readonly CertifiedPath _path;
    private readonly Dictionary<Routine, OutputCurve?> _curves = [];
    private readonly Value[] _commands;
    private readonly ExactPolynomial[] _registers, _changes, _held, _followed, _arguments;

    public TrackingLoopCheck(LiftingDeclaration lifting, TrackingLaw law, LoopProgram program)
    {
        (_law, _window, _program, _places, _run) = (law, law.Window, program, new(lifting, law), new(program));
        Dictionary<Value, Value> before = Places.Concat(_places.Held).Concat(_places.Followed).ToDictionary(p => p, p => _run[p]);
        _commands = _run.Run(program.Step, program.Step.Parameters);
        double[] guards = [TrackingLaw.SampleLimit, .. _window.Signals.Select(signal => TrackingLaw.SampleLimit * signal.Scale)];
        _path = new(_run.Run(program.IsCertified)[0]) { NeverReached = guards, CurveOf = CurveOf };
        ExactPolynomial[] Before(IEnumerable<Value> places) => [.. places.Select(place => _path[before[place]])];
        (_registers, _changes) = (Before(Places.Take(_window.Registers)), Before(Places.Skip(_window.Registers)));
        (_held, _followed) = (Before(_places.Held), Before(_places.Followed));
        _arguments = [.. program.Step.Parameters.Select(parameter => _path[parameter])];
    }

    /// <summary>Each register, then each one's latest change.</summary>
    private IEnumerable<Value> Places => Enumerable.Range(0, _window.Registers).Select(_places.Register)
        .Concat(Enumerable.Range(0, _window.Registers).Select(_places.Change));

    public void Run()
    {
        ExactPolynomial[] samples = Observe();
        ExactPolynomial[] targets = [.. _law.Tracked.Select(Target)];
        ExactPolynomial[] x =
        [
            .. _changes,
            .. _law.Tracked.Select((y, j) => samples[_window.Drivers + y.Output] - _followed[j]),
            .. _law.Spare.Weights.Zip(
                _law.Spare.Rests, (weights, rest) => ExactPolynomial.Sum(weights.Select((weight, i) => weight * samples[i])) - rest),
        ];
        ExactPolynomial[] ahead = [.. targets.Zip(_followed, (target, followed) => target - followed)];
        ExactPolynomial[] s = [.. _law.Schedule.Select(Scheduling)];
        ExactPolynomial Row(IEnumerable<Polynomial> row, ExactPolynomial[] vector) => ExactPolynomial.Sum(
            row.Select((gain, j) => ((ExactPolynomial)gain).Substitute(new(s.Length, 1, (i, _) => s[i])) * vector[j]));
        ExactPolynomial[] commands = [.. _held.Select((_, i) => Command(i, Row(_law.AllGains[i], x) + Row(_law.Feedforward[i], ahead)))];
        Array.ForEach(ahead, step => RequireKept(step, 0, 0));
        ExactPolynomial[] state = [.. _registers, .. _changes, .. commands, .. targets];
        Require(
            Places.Concat(_places.Held).Concat(_places.Followed).Zip(state).All(part => _path[_run[part.First]].Is(part.Second)),
            "the program's window does not move as the proof's does");
        Require(_run.Run(_program.Status).All(flag => _path.Decides(flag) == false), "the program is certified during an alarm");
        RequireVoidedBy(_program.Applied, "the program is certified though another input was applied");
        RequireVoidedBy(_program.Record, "the program is certified in manual", isAlways: true);
    }

    /// <summary>The inputs that were applied last go into the window, and then the readings. Gives each signal's sample.</summary>
    private ExactPolynomial[] Observe()
    {
        ExactPolynomial[] readings = _arguments[(_law.Tracked.Count * (1 + _law.Preview))..];
        ExactPolynomial Taken(int signal, ExactPolynomial value) =>
            signal < _window.Inputs ? value : Unwrapped(signal, value, _places.Reading(signal).Last);
        ExactPolynomial[] samples = [.. _held.Concat(readings[_window.Outputs..]).Concat(readings[.._window.Outputs])
            .Select((value, signal) => Sample(signal, Taken(signal, value)))];
        foreach ((int signal, ExactPolynomial sample) in samples.Index())
        {
            Push(signal, sample);
        }

        return samples;
    }

    private ExactPolynomial Target(TrackedOutput output, int j)
    {
        int signal = _window.Drivers + output.Output;
        ExactPolynomial setPoint = Unwrapped(signal, _arguments[j], _places.Followed[j]);
        if (!output.GoesRound(_places.Signals[signal]))
        {
            RequireKept(setPoint, output.Min, output.Max);
        }

        return Sample(signal, setPoint);
    }

    /// <summary>A periodic value, plus the whole periods that the program added. It keeps the sample at this place.</summary>
    private ExactPolynomial Unwrapped(int signal, ExactPolynomial value, Value place)
    {
        if (_places.Signals[signal].Period is not { } period)
        {
            return value;
        }

        ExactPolynomial kept = _path[_run[place]];
        return _path.WholeNumbers.Select(turns => value + (period * turns)).FirstOrDefault(sum => Sample(signal, sum).Is(kept))
            ?? throw new ProofException("the program does not unwrap a signal by whole periods");
    }

    /// <summary>From any state, the flag is false after this routine, unless it has changed nothing that the proof is about.</summary>
    private void RequireVoidedBy(Routine routine, string fault, bool isAlways = false)
    {
        SymbolicRun run = new(_program);
        Value[] places = [.. Places, .. _places.Held, .. _places.Followed], before = [.. places.Select(place => run[place])];
        run.Run(routine, routine.Parameters);
        CertifiedPath path = new(run.Run(_program.IsCertified)[0]);
        Require(
            path.IsImpossible || (!isAlways && places.Zip(before).All(part => path[run[part.First]].Is(path[part.Second]))),
            fault);
    }

    private ExactPolynomial Scheduling(ScheduleVariable variable)
    {
        RequireKept(_registers[variable.Entry], variable.Low, variable.High);
        RequireKept(_changes[variable.Entry], -variable.Rate, variable.Rate);
        return _path.Clamped(_registers[variable.Entry], variable.Low, variable.High) - variable.Centre;
    }

    /// <summary>The input whose sample is the held one's plus the move, since a rising table and its inverse undo each other.</summary>
    private ExactPolynomial Command(int input, ExactPolynomial move)
    {
        (WindowSignal signal, Actuator limits) = (_window.Signals[input], _law.Actuators[input]);
        ExactPolynomial demand = signal.Centre + (signal.Scale * _path.Curved(Inverse(signal.Curve), Sample(input, _held[input]) + move));
        ExactPolynomial command = _path.Clamped(demand, limits.Min, limits.Max);
        Require(_path[_commands[input]].Is(command), "the program's gains, curves or limits are not the law's");
        RequireKept(demand, limits.Min, limits.Max);
        if (limits.Move is { } most)
        {
            RequireKept(demand - _held[input], -most, most);
        }

        return command;
    }

    private void RequireKept(ExactPolynomial value, double low, double high) =>
        Require(_path.Keeps(value, low, high), "the program does not watch a condition of the proof");

    private ExactPolynomial Sample(int signal, ExactPolynomial value)
    {
        WindowSignal scaling = _window.Signals[signal];
        Require(((ExactPolynomial)scaling.Scale * (1 / scaling.Scale)).Is(1), "a scale is no power of two");
        return _path.Curved(scaling.Curve, (value - scaling.Centre) * (1 / scaling.Scale));
    }

    private static OutputCurve? Inverse(OutputCurve? curve) => curve is null ? null : new(curve.Values, curve.Readings);

    private OutputCurve? CurveOf(Routine routine) => _curves.TryGetValue(routine, out OutputCurve? known) ? known
        : _curves[routine] = _window.Signals.SelectMany(signal => new[] { signal.Curve, Inverse(signal.Curve) })
            .FirstOrDefault(curve => curve is not null && new CurveCheck(curve).IsComputedBy(_program, routine));

    /// <summary>The new sample joins the delay line, whose oldest sample goes into the filter.</summary>
    /// <remarks>A line keeps the changes with its samples, so there they move along too.</remarks>
    private void Push(int signal, ExactPolynomial sample)
    {
        int[] registers = _window.RegistersOf(signal), line = _window.Signals[signal].DeadTime > 0 ? registers[_window.Delay..] : [];
        if (_window.Signals[signal].Filter is { } filter && registers is [.., int lagged, int newest])
        {
            ExactPolynomial filtered = _registers[newest] + (filter * (_registers[lagged] - _registers[newest]));
            (_changes[lagged], _changes[newest]) = (filtered - _registers[lagged], sample - _registers[newest]);
            (_registers[lagged], _registers[newest]) = (filtered, sample);
        }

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
