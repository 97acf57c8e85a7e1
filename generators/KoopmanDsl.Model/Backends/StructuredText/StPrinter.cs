using System.Text.RegularExpressions;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Text;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Backends.StructuredText;

/// <summary>Prints statements as IEC 61131-3 Structured Text.</summary>
/// <remarks>
/// A function cannot reach a block's state, and PLCs differ in how they pass arrays. So every routine is printed in line.
/// </remarks>
internal sealed class StPrinter(CodeWriter code, Export export, StNames names)
    : Printer(code, new("AND", "OR", "NOT ", "TRUE", "FALSE", ":=", "IF ? THEN", "ELSE", "END_IF;"))
{
    /// <summary>Stands for any value that is not finite. It fits a REAL, since some compilers take no larger literal.</summary>
    public const string NotFinite = "3.402E+38";

    /// <summary>Below <see cref="NotFinite"/> however the two are rounded. No sensor reads beyond it.</summary>
    private const string FiniteLimit = "3.4E+38";

    private Routine? _routine;
    private Dictionary<Variable, Value> _arguments = [];
    private int _helpers;

    public string RealType => export.IsSingle ? "REAL" : "LREAL";

    /// <summary>Text for the inside of a comment: it opens and closes none, and holds no pragma.</summary>
    public static string Harmless(string text) =>
        Regex.Replace(AsciiText.Printable(text), @"(?<=\*)(?=[/)])|(?<=[/(])(?=\*)|(?<=/)(?=/)", " ").Replace('{', '[').Replace('}', ']');

    public static string Comment(string text) => $"(* {Harmless(text)} *)";

    /// <summary>Prints a routine's body, and assigns its results.</summary>
    public void Inline(Routine routine, IEnumerable<Value> arguments, IEnumerable<Value> results)
    {
        // The caller's locals are named now, while they are in scope.
        Value Resolved(Value value) =>
            value is Variable variable ? new Variable(Name(variable), variable.Sort, variable.Length, Place.Outside) : value;
        Value Passed(Variable parameter, Value argument) =>
            argument is Real or Whole or Variable { Place: not Place.State } || (argument is Variable && !routine.ChangesState)
                ? Resolved(argument)
                : Helper(parameter.Name, argument);
        Dictionary<Variable, Value> passed = routine.Parameters.Zip(arguments, (parameter, argument) => (parameter, argument))
            .ToDictionary(pair => pair.parameter, pair => Passed(pair.parameter, pair.argument));
        Value[] targets = [.. results.Select(Resolved)];

        (Routine?, Dictionary<Variable, Value>) outer = (_routine, _arguments);
        (_routine, _arguments) = (routine, passed);
        Write([.. routine.Body, .. targets.Select((target, i) => new Assign(target, routine.Results[i]))]);
        (_routine, _arguments) = outer;
    }

    protected override void WriteStatement(Statement statement)
    {
        switch (statement)
        {
            case Let let:
                Write(new Assign(let.Target, let.Value) { Comment = let.Comment });
                break;
            case Declare { Target: { IsArray: false } scalar }:
                Write(new Assign(scalar, scalar.Zero));
                break;
            case Assign { Value: Select choice, Target: var target }:
                Write(new If(choice.Condition, [new Assign(target, choice.Then)], [new Assign(target, choice.Otherwise)]));
                break;
            case Assign { Value: Clamp clamp, Target: var target }:
                WriteClamp(Text(target), clamp);
                break;
            case For loop:
                WriteFor(loop);
                break;
            case Call call:
                Code.Section(call.Routine.Summary);
                Inline(call.Routine, call.Arguments, call.Results);
                Code.Gap();
                break;
            default:
                base.WriteStatement(statement);
                break;
        }
    }

    protected override string Literal(double number) => Export.Literal(number, export.IsSingle);

    protected override string Constant(Variable variable) => Name(variable);

    protected override string Name(Variable variable) =>
        variable.Place == Place.Outside ? variable.Name
        : _arguments.TryGetValue(variable, out Value? argument) ? Print(argument).Within(Binding.Atom)
        : names.Of(variable, variable.Place == Place.Local ? _routine : null);

    protected override Fragment Function(Operator op, Value[] operands)
    {
        static Value Of(Operator function, Value x) => new Operation(function, x);
        if (op is Operator.Sinh or Operator.Cosh or Operator.Tanh or Operator.Atan2)
        {
            // The standard has none of these. Past 20, tanh is 1 to the last bit, and the exponential could overflow.
            Value x = Helper("argument", operands[0]),
                other = op == Operator.Atan2 ? Helper("across", operands[1]) : Of(Operator.Negate, x);
            return Print(op switch
            {
                Operator.Sinh => (Of(Operator.Exp, x) - Of(Operator.Exp, other)) / 2.0,
                Operator.Cosh => (Of(Operator.Exp, x) + Of(Operator.Exp, other)) / 2.0,
                Operator.Tanh => 1.0 - (2.0 / (Of(Operator.Exp, 2.0 * new Clamp(x, -20, 20)) + 1.0)),
                _ => new Select(
                    new Real(0).IsBelow(other),
                    Of(Operator.Atan, x / other),
                    new Select(
                        other.IsBelow(0.0),
                        Of(Operator.Atan, x / other) + new Select(x.IsBelow(0.0), -Math.PI, Math.PI),
                        new Select(x.IsBelow(0.0), -Math.PI / 2, new Select(new Real(0).IsBelow(x), Math.PI / 2, 0.0)))),
            });
        }

        // As with LIMIT, some compilers take MIN and MAX only with named arguments.
        if (op is Operator.Min or Operator.Max)
        {
            (Value x, Value y) = (Helper("argument", operands[0]), Helper("other", operands[1]));
            return Print(op == Operator.Min ? Value.Min(x, y) : Value.Max(x, y));
        }

        string name = op switch { Operator.Log => "LN", Operator.Pow => "EXPT", _ => op.ToString().ToUpperInvariant() };
        return new($"{name}({string.Join(", ", operands.Select(x => op == Operator.Pow ? Text(Helper("argument", x)) : Text(x)))})");
    }

    // Compilers differ in how they round a half, and this holds for all of them.
    protected override Fragment RoundDown(Value x)
    {
        Variable exact = Helper("exact", x), whole = NewHelper("whole", Sort.Real);
        Code.Line($"{whole.Name} := DINT_TO_{RealType}({RealType}_TO_DINT({exact.Name}));");
        Write(new If(exact.IsBelow(whole), [new Assign(whole, whole - 1.0)]));
        return Print(whole);
    }

    // The block lets no NaN in, so this comparison cannot trap.
    protected override Fragment IsFinite(string x) => new($"ABS({x}) < {FiniteLimit}", Binding.Comparison);

    protected override Fragment IsNumber(string x) => new($"{x} = {x}", Binding.Comparison);

    // SEL would evaluate both branches, and the one not taken may divide by zero.
    protected override Fragment Choose(Select choice) => Print(Helper("chosen", choice));

    protected override Fragment Limit(Clamp clamp) => Print(Helper("limited", clamp));

    private Variable NewHelper(string name, Sort sort) => new(names.Of(new($"{name}{++_helpers}", sort), null), sort, Place: Place.Outside);

    private Variable Helper(string name, Value value)
    {
        Variable helper = NewHelper(name, value.Sort);
        Write(new Assign(helper, value));
        return helper;
    }

    // Plain comparisons mean the same to every compiler, where LIMIT is a library call that some take only with named arguments.
    private void WriteClamp(string target, Clamp clamp)
    {
        (string x, string low, string high) = (Text(clamp.Operand), Text(clamp.Low), Text(clamp.High));
        Code.Lines(x == target ? [] : [$"{target} := {x};"]);
        Code.Line($"IF {target} < {low} THEN {target} := {low}; ELSIF {high} < {target} THEN {target} := {high}; END_IF;");
    }

    // Some compilers skip a FOR whose two bounds are equal, so only one that is sure to run twice is written so.
    private void WriteFor(For loop)
    {
        string i = Name(loop.Index);
        if (loop is { First: Whole first, End: Whole end, Until: null } && end.Number - first.Number > 1)
        {
            Code.Block($"FOR {i} := {first.Number} TO {end.Number - 1} DO", () => Write(loop.Body), "", "END_FOR;");
            return;
        }

        Write(new Assign(loop.Index, loop.First));
        Code.Block(
            $"WHILE {Text(loop.GoesOn)} DO", () => Write([.. loop.Body, new Assign(loop.Index, loop.Index + 1)]), "", "END_WHILE;");
    }
}
