using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Processes;

/// <summary>Lowers what a process model's window does to a sample: the scale, the learned curve, the delay line and the filter.</summary>
internal sealed class WindowLowering(ProcessWindow window, IReadOnlyList<SignalDeclaration> signals, SignalNames names, TableList tables)
{
    /// <summary>A longer delay line is moved as a block.</summary>
    private const int LongestUnrolledLine = 8;

    private readonly Dictionary<int, (Variable Readings, Variable Values)> _curves = [];

    /// <summary>From the user's units to the window's. The scale is a power of two, so its reciprocal is exact.</summary>
    /// <param name="signal">The signal.</param>
    /// <param name="limit">The result is kept within ± this, and so is all that leads to it, so that nothing overflows.</param>
    public Routine ToWindow(int signal, double? limit = null)
    {
        (WindowSignal scaling, Variable value) = (window.Signals[signal], new("value"));
        (Variable offset, Variable curved) = (new("offset"), new("curved"));
        Value Kept(Variable x, double unit) => limit is { } most ? new Clamp(x, -most * unit, most * unit) : x;
        Value scaled = Kept(offset, scaling.Scale) * (1 / scaling.Scale);
        Statement[] curve = scaling.Curve is null ? [] : [new Call(Interpolation(signal, isInverse: false), [scaled], curved)];
        return new(
            $"ToWindow{signal}",
            $"{signals[signal].Name}, in the window's units.",
            [value],
            [new Let(offset, value - scaling.Centre), .. curve],
            scaling.Curve is null ? scaled : Kept(curved, 1))
        { IsHot = true };
    }

    public Routine ToUser(int signal)
    {
        (WindowSignal scaling, Variable entry) = (window.Signals[signal], new("entry"));
        Variable scaled = scaling.Curve is null ? entry : new("scaled");
        Statement[] curve = scaling.Curve is null ? [] : [new Call(Interpolation(signal, isInverse: true), [entry], scaled)];
        return new(
            $"ToUser{signal}", $"{signals[signal].Name}, in the user's units.", [entry], curve, (scaled * scaling.Scale) + scaling.Centre)
        { IsHot = true };
    }

    /// <summary>Takes in a signal's next sample.</summary>
    /// <param name="signal">The signal.</param>
    /// <param name="sample">In the window's units.</param>
    /// <param name="register">Each register. Those of one delay line are consecutive elements of an array.</param>
    /// <param name="change">Where each register's latest change is kept, likewise, or null to keep none.</param>
    public IEnumerable<Statement> Push(int signal, Value sample, Func<int, Value> register, Func<int, Value>? change = null)
    {
        string stem = names.Stem(signals[signal]);
        if (window.Signals[signal].DeadTime is > 0 and var length)
        {
            (int first, int last) = (window.LineStart(signal), window.LineStart(signal) + length - 1);
            Variable leaving = new($"{stem}_leaving");
            yield return new Let(leaving, register(first));
            Statement[] changes = change is null
                ? []
                : [.. Shift(change, first, length), new Assign(change(last), sample - register(last))];
            foreach (Statement statement in changes.Concat(Shift(register, first, length)).Append(new Assign(register(last), sample)))
            {
                yield return statement;
            }

            sample = leaving;
        }

        // x₁⁺ = w + a(x₁ − w) and xᵢ₊₁⁺ = xᵢ + a(xᵢ₊₁ − xᵢ⁺), which hold a constant exactly in any precision.
        int[] entries = [.. Enumerable.Range(0, window.Delay).Select(age => window.Entry(signal, age))];
        Variable[] next = [.. entries.Select((_, age) => new Variable($"{stem}_{age + 1}_next"))];
        for (int age = 0; age < entries.Length; age++)
        {
            (Value before, Value after) = age == 0 ? (sample, sample) : (register(entries[age - 1]), next[age - 1]);
            yield return new LetSum(
                next[age], window.Pole == 0 ? [new(before, null)] : [new(before, null), new(window.Pole, register(entries[age]) - after)]);
        }

        List<(int Register, Value Next)> moves = [.. entries.Select((entry, age) => (entry, (Value)next[age]))];
        if (window.Signals[signal].Filter is { } filter)
        {
            (int lagged, int now, Variable filtered) = (window.LineStart(signal), window.LineStart(signal) + 1, new($"{stem}_lagged_next"));
            yield return new LetSum(filtered, [new(register(now), null), new(filter, register(lagged) - register(now))]);
            moves.AddRange([(lagged, filtered), (now, sample)]);
        }

        foreach ((int moved, Value value) in moves)
        {
            if (change is not null)
            {
                yield return new Assign(change(moved), value - register(moved));
            }

            yield return new Assign(register(moved), value);
        }
    }

    /// <summary>Assigns to each register of a signal a value that is made from its present one.</summary>
    public IEnumerable<Statement> ForEach(int signal, Func<int, Value> register, Func<Value, IReadOnlyList<Statement>> assign)
    {
        int length = window.Signals[signal].DeadTime;
        IEnumerable<Statement> entries = window.RegistersOf(signal).Take(length > 0 ? window.Delay : int.MaxValue)
            .SelectMany(entry => assign(register(entry)));
        return length > 0 && register(window.LineStart(signal)) is Element start
            ? entries.Append(For.Over("i", 0, length, i => assign(start.Array[i + start.Index])))
            : entries;
    }

    private static IEnumerable<Statement> Shift(Func<int, Value> register, int first, int length) =>
        length > LongestUnrolledLine && register(first) is Element { Array: var array, Index: Whole start }
            ? [new Copy(array, start.Number + 1, array, start.Number, length - 1)]
            : Enumerable.Range(first, length - 1).Select(Statement (i) => new Assign(register(i), register(i + 1)));

    private Routine Interpolation(int signal, bool isInverse)
    {
        (OutputCurve curve, string name) = (window.Signals[signal].Curve!, signals[signal].Name);
        if (!_curves.TryGetValue(signal, out (Variable Readings, Variable Values) points))
        {
            _curves[signal] = points = (
                tables.Reals($"Curve{signal}Readings", $"The learned curve of {name}: scaled readings.", curve.Readings),
                tables.Reals($"Curve{signal}Values", "What each of them becomes.", curve.Values));
        }

        (Variable from, Variable to) = isInverse ? (points.Values, points.Readings) : points;
        Variable x = new("x"), segment = new("segment", Sort.Whole), rise = new("rise"), run = new("run");

        // A binary search whose first step makes the rest a power of two, so that no probe leaves the table.
        int segments = curve.Readings.Count - 1, span = 1 << (int)Math.Floor(Math.Log(segments + 0.5, 2));
        IEnumerable<int> steps = Enumerable.Range(1, 8).Select(shift => span >> shift).Prepend(segments - span).Where(step => step > 0);
        return new(
            isInverse ? $"InverseCurve{signal}" : $"Curve{signal}",
            $"The {(isInverse ? "inverse of the " : "")}learned curve of {name}: straight lines between its points, "
            + "and the outer two continued.",
            [x],
            [
                new Declare(segment),
                .. steps.Select(step => new Assign(segment, new Select(from[segment + step].IsAtMost(x), segment + step, segment))),
                new Let(rise, to[segment + 1] - to[segment]),
                new Let(run, from[segment + 1] - from[segment]),
            ],
            to[segment] + ((x - from[segment]) * rise / run));
    }
}
