using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Prints statements as C#.</summary>
/// <param name="code">Where they go.</param>
/// <param name="formulas">What goes before the name of a routine that has no state: its class and a dot, where that is another.</param>
/// <param name="tables">The code that reads each table.</param>
internal sealed class CSharpPrinter(CodeWriter code, string formulas = "", IReadOnlyDictionary<Variable, string>? tables = null)
    : BracePrinter(code)
{
    public string Field(Variable variable) =>
        $"private {(variable.IsArray ? BufferType(variable) : TypeOf(variable.Sort))} {Name(variable)};";

    public static string BufferType(Variable array) => $"{char.ToUpperInvariant(array.Name[0])}{array.Name.Substring(1)}Buffer";

    public void WriteRoutines(IEnumerable<Routine> routines) => routines.ToList().ForEach(WriteRoutine);

    /// <summary>A method: static, unless it uses the state. One result is returned, and several are <c>out</c> parameters.</summary>
    private void WriteRoutine(Routine routine)
    {
        bool returns = routine.Results.Count == 1;
        Parameter[] parameters =
        [
            .. routine.Parameters.Select(p => new Parameter(p.IsArray ? "ReadOnlySpan<double>" : TypeOf(p.Sort), Name(p))),
            .. returns ? [] : routine.Results.Select((result, i) => new Parameter(TypeOf(result.Sort), $"result{i}", IsResult: true)),
        ];
        string modifier = !routine.UsesState ? "static " : routine.ChangesState ? "" : "readonly ";
        Code.Section(routine.Summary);
        Code.Lines(routine.IsHot ? [CSharpText.Inline] : []);
        Code.Block(
            $"public {modifier}{(returns ? TypeOf(routine.Results[0].Sort) : "void")} {routine.Name}({Parameter.List(parameters)})",
            () =>
            {
                if (routine.Source is { } graph && !GraphWriter.FitsOneMethod(graph))
                {
                    GraphWriter.WriteFunction(Code, graph, parameters);
                    return;
                }

                Write([.. routine.Body, new Section()]);
                Code.Lines(routine.Results.Select((result, i) => returns ? $"return {Text(result)};" : $"result{i} = {Text(result)};"));
            });
    }

    /// <summary>A statement for each term. In nested calls the JIT would load every operand first, and run out of registers.</summary>
    protected override void WriteSum(string start, LetSum sum)
    {
        string Plus(Addend term, string rest) => $"double.MultiplyAddEstimate({Text(term.Factor)}, {Text(term.Operand!)}, {rest})";
        (Addend first, string name) = (sum.Addends[0], Name(sum.Target));
        string opening = Text(first.Operand is null ? first.Factor : new Operation(Operator.Multiply, first.Factor, first.Operand));
        if (IsOneStep(sum))
        {
            Code.Line($"{start} {Plus(sum.Addends[1], opening)};", Notes(sum));
            return;
        }

        Code.Line($"{start} {opening};", Note(first));
        foreach (Addend addend in sum.Addends.Skip(1))
        {
            Code.Line($"{name} = {Plus(addend, name)};", Note(addend));
        }
    }

    protected override void WriteKernel(Kernel kernel) => Code.Line(kernel switch
    {
        Copy copy => $"{Name(copy.Source)}[{copy.From}..{copy.From + copy.Count}].CopyTo({Name(copy.Target)}[{copy.To}..]);",
        Dot dot =>
            $"double {Name(dot.Target)} = KoopmanTables.Dot({Slice(dot.Array, 0, dot.Count)}, {Slice(dot.Table, dot.Offset, dot.Count)});",
        AddRow sum => $"KoopmanTables.AddRow({Name(sum.Target)}, {From(sum.Table, sum.Offset)}, {Text(sum.Weight)});",
        AddRows sum => $"KoopmanTables.AddRows({Name(sum.Target)}, {From(sum.Table, sum.Offset)}, {Name(sum.Weights)});",
        Furthest search => $"int {Name(search.Target)} = KoopmanTables.Furthest({Name(search.Array)}, "
            + $"{From(search.Low, search.Offset)}, {From(search.High, search.Offset)}, {From(search.Weights, search.Offset)}, "
            + $"{Literal(search.Least)});",
        Monomials monomials =>
            $"KoopmanMonomials.Extend({Name(monomials.Array)}, variables: {monomials.Variables}, degree: {monomials.Degree});",
        _ => throw new ArgumentException($"There is no way to print {kernel}.", nameof(kernel)),
    });

    protected override string Literal(double number) => CSharpText.Literal(number);

    protected override string Name(Variable variable) => variable.Place switch
    {
        Place.State => "_" + variable.Name,
        Place.Table => tables?[variable] ?? throw new InvalidOperationException($"The table {variable.Name} was not written."),
        _ => variable.Name,
    };

    protected override Fragment Function(Operator op, Value[] operands) => new($"double.{op}({CSharpText.List(operands.Select(Text))})");

    protected override Fragment RoundDown(Value x) => new($"double.Floor({Text(x)})");

    protected override Fragment IsFinite(string x) => new($"double.IsFinite({x})");

    protected override Fragment IsNumber(string x) => new($"!double.IsNaN({x})", Binding.Sign);

    protected override string Constant(Variable variable) => $"{TypeOf(variable.Sort)} {Name(variable)}";

    protected override string TypeOf(Sort sort) => sort switch { Sort.Real => "double", Sort.Whole => "int", _ => "bool" };

    protected override string ArrayDeclaration(Variable array) => $"Span<double> {Name(array)} = stackalloc double[{array.Length}];";

    protected override void WriteCall(Call statement)
    {
        string[] results = [.. statement.Results.Select(Constant)];
        string arguments =
            CSharpText.List([.. statement.Arguments.Select(Text), .. results.Length == 1 ? [] : results.Select(r => $"out {r}")]);
        Code.Line(
            (results is [var only] ? $"{only} = " : "")
            + $"{(statement.Routine.UsesState ? "" : formulas)}{statement.Routine.Name}({arguments});",
            statement.Comment);
    }

    private string From(Variable table, Value offset) => offset == new Whole(0) ? Name(table) : $"{Name(table)}.Slice({Text(offset)})";

    private string Slice(Variable array, Value offset, Value count) =>
        count == new Whole(array.Length) ? Name(array) : $"{Name(array)}.Slice({Text(offset)}, {Text(count)})";
}
