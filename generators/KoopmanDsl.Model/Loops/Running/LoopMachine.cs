namespace KoopmanDsl.Model.Loops;

/// <summary>Interprets a loop program. It holds the program's state, and serves one thread.</summary>
internal sealed class LoopMachine<T>
{
    private readonly Action _reset;
    private readonly IArithmetic<T> _arithmetic;
    private readonly Func<Routine, Func<T[], T>?>? _substitute;
    private readonly Frame<T> _shared;
    private readonly Dictionary<Routine, Prepared> _prepared = [];

    /// <param name="program">The program.</param>
    /// <param name="arithmetic">Its real numbers.</param>
    /// <param name="substitute">For a routine of scalars with at most one result, what to call in its place, or null to run it.</param>
    public LoopMachine(LoopProgram program, IArithmetic<T> arithmetic, Func<Routine, Func<T[], T>?>? substitute = null)
    {
        (_arithmetic, _substitute, _shared) = (arithmetic, substitute, new(arithmetic, null));
        foreach (Table table in program.Tables)
        {
            Fill(table.Variable, table.Rows.SelectMany(row => row));
        }

        _reset = Block(program.Reset(), new(arithmetic, _shared));
        Reset();
    }

    /// <summary>A real variable of the state, or an element of one.</summary>
    public T this[Value place]
    {
        get => _shared.Real(place)();
        set => _shared.Reals(place as Variable ?? ((Element)place).Array)[place is Element element ? _shared.Whole(element.Index)() : 0] =
            value;
    }

    public void Reset() => _reset();

    /// <summary>Runs a routine whose results are real. The entries of an array stand in its place among the arguments.</summary>
    public T[] Run(Routine routine, params T[] arguments) => Array.ConvertAll(Start(routine, arguments).Results, read => read());

    /// <summary>Runs a routine whose one result is a truth.</summary>
    public bool Holds(Routine routine) => Start(routine, []).Truths[0]() != 0;

    /// <summary>Runs a program's status, and gives the bits of the flags that are set.</summary>
    public int Flags(Routine status) => Start(status, []).Truths.Zip(StatusFlag.All, (isSet, flag) => isSet() * flag.Bit).Sum();

    private Prepared Start(Routine routine, T[] arguments)
    {
        Prepared prepared = Prepare(routine);
        int next = 0;
        foreach (T[] cells in prepared.Parameters)
        {
            Array.Copy(arguments, next, cells, 0, cells.Length);
            next += cells.Length;
        }

        prepared.Body();
        return prepared;
    }

    private void Fill(Variable variable, IEnumerable<double> values) =>
        (variable.Sort == Sort.Real ? values.Select(_arithmetic.Constant).ToArray() : (Array)values.Select(value => (int)value).ToArray())
            .CopyTo(variable.Sort == Sort.Real ? _shared.Reals(variable) : _shared.Wholes(variable), 0);

    private Prepared Prepare(Routine routine)
    {
        if (!_prepared.TryGetValue(routine, out Prepared? prepared))
        {
            Frame<T> frame = new(_arithmetic, _shared);
            _prepared[routine] = prepared = new(
                frame,
                [.. routine.Parameters.Select(frame.Reals)],
                Block(routine.Body, frame),
                [.. routine.Results.Where(result => result.Sort == Sort.Real).Select(frame.Real)],
                [.. routine.Results.Where(result => result.Sort == Sort.Truth).Select(frame.Whole)]);
        }

        return prepared;
    }

    private static Action Sequence(Action[] actions) => () =>
    {
        foreach (Action action in actions)
        {
            action();
        }
    };

    private Action Block(IEnumerable<Statement> statements, Frame<T> frame) =>
        Sequence([.. statements.Where(s => s is not (Section or Declare { Target.IsArray: true })).Select(s => Prepare(s, frame))]);

    private Action Prepare(Statement statement, Frame<T> frame) => statement switch
    {
        Let let => frame.Store(let.Target, let.Value, frame),
        LetSum sum => frame.Store(
            sum.Target, sum.Addends.Select(a => a.Operand is null ? a.Factor : a.Factor * a.Operand).Aggregate((x, y) => x + y), frame),
        Declare declare => frame.Store(declare.Target, declare.Target.Zero, frame),
        Assign assign => frame.Store(assign.Target, assign.Value, frame),
        If choice when (frame.Whole(choice.Condition), Block(choice.Then, frame), Block(choice.Otherwise ?? [], frame))
            is var (holds, then, otherwise) => () => (holds() != 0 ? then : otherwise)(),
        For loop => Repeat(frame.Wholes(loop.Index), frame.Whole(loop.First), frame.Whole(loop.GoesOn), Block(loop.Body, frame)),
        Call call => Prepare(call, frame),
        AddRows sum when (frame.Reals(sum.Target), frame.Reals(sum.Table), frame.Reals(sum.Weights))
            is (double[] target, double[] table, double[] weights) => AddRows(target, table, frame.Whole(sum.Offset), weights),
        _ => Block(statement.Inner, frame),
    };

    private static Action Repeat(int[] index, Func<int> first, Func<int> goesOn, Action body) => () =>
    {
        for (index[0] = first(); goesOn() != 0; index[0]++)
        {
            body();
        }
    };

    /// <summary>A solver spends most of its time here, so it is not left to the interpreter.</summary>
    private static Action AddRows(double[] target, double[] table, Func<int> offset, double[] weights) => () =>
    {
        for (int k = 0, next = offset(); k < weights.Length; k++)
        {
            for (int j = 0; j < target.Length; j++)
            {
                target[j] += table[next++] * weights[k];
            }
        }
    };

    private Action Prepare(Call call, Frame<T> caller)
    {
        if (_substitute?.Invoke(call.Routine) is { } function)
        {
            (T[] result, Func<T>[] arguments) =
                (call.Results is [var only] ? caller.Reals(only) : new T[1], [.. call.Arguments.Select(caller.Real)]);
            return () => result[0] = function(Array.ConvertAll(arguments, read => read()));
        }

        Prepared callee = Prepare(call.Routine);
        return Sequence([
            .. call.Routine.Parameters.Select((parameter, i) => callee.Frame.Store(parameter, call.Arguments[i], caller)),
            callee.Body,
            .. call.Results.Select((result, i) => caller.Store(result, call.Routine.Results[i], callee.Frame))]);
    }

    private sealed record Prepared(Frame<T> Frame, T[][] Parameters, Action Body, Func<T>[] Results, Func<int>[] Truths);
}
