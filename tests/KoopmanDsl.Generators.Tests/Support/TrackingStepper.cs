using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Testing;

/// <summary>Runs a <see cref="TrackingLaw"/> in the plainest way. On healthy readings, generated code is held to it.</summary>
/// <remarks>
/// It has no watch, and takes over from manual as if the set points were near. Readings are the outputs, then the disturbances.
/// Everything that is passed in or out is in the user's units.
/// </remarks>
internal sealed class TrackingStepper(TrackingLaw law)
{
    private readonly ProcessWindow _window = law.Window;
    private readonly int[][] _registersOf = [.. Enumerable.Range(0, law.Window.Signals.Count).Select(law.Window.RegistersOf)];
    private readonly double[] _registers = new double[law.Window.Registers], _changes = new double[law.Window.Registers];
    private readonly double[] _held = [.. law.Actuators.Select(actuator => actuator.Nominal)];
    private readonly double[] _followed = new double[law.Tracked.Count];
    private Mode _mode;

    private enum Mode
    {
        Fresh,
        Manual,
        Automatic,
    }

    /// <summary>Whether the last step met every condition of the proof.</summary>
    public bool IsCertified { get; private set; }

    public void Reset()
    {
        (_mode, IsCertified) = (Mode.Fresh, false);
        law.Actuators.Select(actuator => actuator.Nominal).ToArray().CopyTo(_held, 0);
    }

    /// <summary>Follows the plant in manual: these readings were taken, and then u was applied.</summary>
    public void Record(double[] u, double[] readings)
    {
        IsCertified = false;
        u.CopyTo(_held, 0);
        Observe(readings);
        Apply(Mode.Manual);
    }

    /// <summary>The inputs to apply now.</summary>
    public double[] Step(double[] setPoints, double[] readings)
    {
        IsCertified = true;
        Observe(readings);
        double[] s = [.. law.Schedule.Select(Scheduling)];
        double Row(IEnumerable<Polynomial> row, double[] vector) => row.Select((entry, j) => entry.Evaluate(s) * vector[j]).Sum();
        double[] targets = [.. law.Tracked.Select((tracked, j) => Sample(_window.Drivers + tracked.Output, setPoints[j]))];
        IsCertified &= law.Tracked.Select((tracked, j) => setPoints[j] >= tracked.Min && setPoints[j] <= tracked.Max).All(inside => inside);
        if (_mode != Mode.Automatic)
        {
            double[] samples = [.. law.Tracked.Select(t => Sample(_window.Drivers + t.Output, readings[t.Output]))];
            double Near(int j) => 5 * (law.Expected ?? ExpectedPlant.Unknown(_window)).Outputs[law.Tracked[j].Output].Noise;
            bool isFar = samples.Where((sample, j) => Math.Abs(targets[j] - sample) > Near(j)).Any();
            (_mode == Mode.Fresh && law.LeadsFirstStep && isFar ? samples : targets).CopyTo(_followed, 0);
        }

        double[] x = [.. _changes, .. law.Tracked.Select((t, j) => Sample(_window.Drivers + t.Output, readings[t.Output]) - _followed[j])];
        double[] ahead = [.. targets.Zip(_followed, (target, followed) => target - followed)], fed = new double[_held.Length];
        bool isClamped = false;
        for (int i = 0; i < _held.Length; i++)
        {
            (WindowSignal input, double feedback) = (_window.Signals[i], Row(law.Gains[i], x));
            double move = feedback + Row(law.Feedforward[i], ahead);
            double demand = input.Curve is null ? _held[i] + (input.Scale * move) : input.ToUser(Sample(i, _held[i]) + move);
            double handover = WatchThresholds.FirstMove * (law.Actuators[i].Max - law.Actuators[i].Min);
            double applied = Limit(_mode == Mode.Manual ? Math.Clamp(demand, _held[i] - handover, _held[i] + handover) : demand, i);
            (fed[i], _held[i]) = (input.ToWindow(applied) - input.ToWindow(_held[i]) - feedback, applied);
            isClamped |= applied != demand;
        }

        bool holdsBack = _mode == Mode.Automatic || (_mode == Mode.Fresh && law.LeadsFirstStep);
        for (int j = 0; j < targets.Length; j++)
        {
            _followed[j] = isClamped && holdsBack ? Bounded(_followed[j] + Row(law.Conditioning[j], fed)) : targets[j];
        }

        IsCertified &= !isClamped && _mode == Mode.Automatic && ahead.All(step => step == 0);
        Apply(Mode.Automatic);
        return [.. _held];
    }

    private static double Bounded(double sample) => Math.Clamp(sample, -TrackingLaw.SampleLimit, TrackingLaw.SampleLimit);

    private double Limit(double value, int input) => Math.Clamp(value, law.Actuators[input].Min, law.Actuators[input].Max);

    private double Sample(int signal, double value) => Bounded(_window.Signals[signal].ToWindow(value));

    private double Scheduling(ScheduleVariable variable)
    {
        double value = _registers[variable.Entry], clamped = Math.Clamp(value, variable.Low, variable.High);
        IsCertified &= clamped == value && Math.Abs(_changes[variable.Entry]) <= variable.Rate;
        return clamped - variable.Centre;
    }

    /// <summary>With no history, the plant is taken to have rested at these readings under the held inputs.</summary>
    private void Observe(double[] readings)
    {
        double[] values = [.. _held, .. readings[_window.Outputs..], .. readings[.._window.Outputs]];
        for (int signal = 0; signal < values.Length; signal++)
        {
            if (_mode == Mode.Fresh)
            {
                double sample = Sample(signal, values[signal]);
                Array.ForEach(_registersOf[signal], register => (_registers[register], _changes[register]) = (sample, 0));
            }
            else if (signal >= _window.Inputs)
            {
                Push(signal, values[signal]);
            }
        }
    }

    private void Apply(Mode mode)
    {
        _mode = mode;
        for (int input = 0; input < _held.Length; input++)
        {
            Push(input, _held[input]);
        }
    }

    private void Push(int signal, double value)
    {
        double[] before = [.. _registers];
        _window.Push(_registers, signal, Sample(signal, value));
        Array.ForEach(_registersOf[signal], register => _changes[register] = _registers[register] - before[register]);
    }
}
