using KoopmanDsl.Model.Loops;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Verification.Programs;

/// <summary>A call of a routine that looks one number up in tables. <see cref="CurveCheck"/> tells what it computes.</summary>
internal sealed record Lookup(Routine Routine, Value Argument) : Value(Sort.Real);

/// <summary>
/// Runs a loop program from any state and down every path at once. Each variable comes to hold a formula of the arguments and the first
/// state, with a choice wherever two paths meet. Formulas share their parts, so the work is in proportion to the program's length.
/// </summary>
internal sealed class SymbolicRun(LoopProgram program)
{
    private readonly Dictionary<Variable, double[]> _tables =
        program.Tables.ToDictionary(table => table.Variable, table => table.Rows.SelectMany(row => row).ToArray());

    private Dictionary<Cell, Value> _cells = program.State.SelectMany(group => group.Variables)
        .SelectMany(variable => Enumerable.Range(0, Math.Max(1, variable.Length)).Select(index => new Cell(null, variable, index)))
        .ToDictionary(cell => cell, Value (cell) => new Variable(cell.Variable.Name, cell.Variable.Sort));

    /// <summary>What a place of the state holds now.</summary>
    public Value this[Value place] => Read(place, null);

    public Value[] Run(Routine routine, params IEnumerable<Value> arguments)
    {
        foreach ((Variable parameter, Value argument) in routine.Parameters.Zip(arguments))
        {
            _cells[CellOf(parameter, routine)] = argument;
        }

        Run(routine.Body, routine);
        return [.. routine.Results.Select(result => Read(result, routine))];
    }

    private void Run(IEnumerable<Statement> statements, Routine scope)
    {
        foreach (Statement statement in statements)
        {
            foreach ((Value target, Value value) in Effects(statement, scope))
            {
                _cells[CellOf(target, scope)] = value;
            }
        }
    }

    private (Value Target, Value Value)[] Effects(Statement statement, Routine scope)
    {
        switch (statement)
        {
            case Let let:
                return [(let.Target, Read(let.Value, scope))];
            case LetSum sum:
                Value total = sum.Addends.Select(a => a.Operand is null ? a.Factor : a.Factor * a.Operand).Aggregate((x, y) => x + y);
                return [(sum.Target, Read(total, scope))];
            case Declare { Target: var local }:
                return local.IsArray ? [] : [(local, local.Zero)];
            case Assign assign:
                return [(assign.Target, Read(assign.Value, scope))];
            case Call { Routine.IsOpaque: true } call:
                return [.. call.Routine.Changed.SelectMany(Places).Concat(call.Results).Select(place => (place, Unknown(place)))];
            case Call { Routine: { UsesState: false, Parameters: [_], Results: [_] } routine } call
                when routine.Mentions.Any(_tables.ContainsKey):
                return [(call.Results[0], new Lookup(routine, Read(call.Arguments[0], scope)))];
            case Call call:
                return [.. call.Results.Zip(Run(call.Routine, [.. call.Arguments.Select(argument => Read(argument, scope))]))];
            case If choice:
                Branch(choice, scope);
                return [];
            case For { Until: null } loop:
                for (int index = Count(loop.First, scope), end = Count(loop.End, scope); index < end; index++)
                {
                    Run([new Assign(loop.Index, index), .. loop.Body], scope);
                }

                return [];
            case Section or Kernel:
                Run(statement.Inner, scope);
                return [];
            default:
                throw new ProofException("the program has a statement that the check does not know");
        }
    }

    private static IEnumerable<Value> Places(Variable variable) =>
        variable.IsArray ? Enumerable.Range(0, variable.Length).Select(index => variable[index]) : [variable];

    /// <summary>Formulas are told apart by reference, so this one equals no other.</summary>
    private static Variable Unknown(Value place) => new("unknown", place.Sort);

    private void Branch(If choice, Routine scope)
    {
        (Value condition, Dictionary<Cell, Value> before) = (Read(choice.Condition, scope), new(_cells));
        Run(choice.Then, scope);
        (Dictionary<Cell, Value> then, _cells) = (_cells, before);
        Run(choice.Otherwise ?? [], scope);
        foreach ((Cell cell, Value value) in then)
        {
            Value otherwise = _cells.GetValueOrDefault(cell, value);
            _cells[cell] = ReferenceEquals(value, otherwise) ? value : new Select(condition, value, otherwise);
        }
    }

    private Value Read(Value value, Routine? scope) => value switch
    {
        Element { Array.Place: Place.Table } entry when _tables[entry.Array][Count(entry.Index, scope)] is var number =>
            entry.Sort == Sort.Real ? new Real(number) : new Whole((int)number),
        Variable or Element =>
            _cells.GetValueOrDefault(CellOf(value, scope)) ?? throw new ProofException("the program reads an unset value"),
        Operation operation => new Operation(operation.Operator, [.. operation.Operands.Select(operand => Read(operand, scope))]),
        Test test => new Test(test.Condition, [.. test.Operands.Select(operand => Read(operand, scope))]),
        Select select => new Select(Read(select.Condition, scope), Read(select.Then, scope), Read(select.Otherwise, scope)),
        Clamp clamp => clamp with { Operand = Read(clamp.Operand, scope) },
        Floor floor => new Floor(Read(floor.Operand, scope)),
        _ => value,
    };

    private int Count(Value value, Routine? scope) => (value is Operation ? value : Read(value, scope)) switch
    {
        Whole whole => whole.Number,
        Operation { Operands: [var x, var y] } sum => (int)Interpreter.Apply(sum.Operator, Count(x, scope), Count(y, scope)),
        _ => throw new ProofException("an index of the program depends on its readings"),
    };

    private Cell CellOf(Value place, Routine? scope)
    {
        (Variable variable, int index) = place is Element element ? (element.Array, Count(element.Index, scope)) : ((Variable)place, 0);
        return new(variable.Place == Place.Local ? scope : null, variable, index);
    }

    /// <summary>No routine calls itself, so a local is known by its routine. The state has none.</summary>
    private readonly record struct Cell(Routine? Scope, Variable Variable, int Index);
}
