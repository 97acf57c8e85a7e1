using System.Text.RegularExpressions;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Text;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Backends.C;

/// <summary>Prints statements as C99 that is also C++.</summary>
internal sealed class CPrinter(CodeWriter code, string prefix, bool isSingle) : BracePrinter(code)
{
    public CPrinter(CodeWriter code, Export export)
        : this(code, export.Name, export.IsSingle)
    {
    }

    public string RealType => isSingle ? "float" : "double";

    /// <summary>Text for the inside of a comment: it opens and closes none, and holds no trigraph and no continued line.</summary>
    public static string Harmless(string text) =>
        Regex.Replace(AsciiText.Printable(text), @"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ").Replace("\\", "<U+005C>");

    public static string Comment(string text) => $"/* {Harmless(text)} */";

    /// <summary>Whatever is not local starts with the export's name, so nothing hides a function of math.h or collides with one.</summary>
    public string Global(string name) => $"{prefix}_{Export.SnakeCase(name)}";

    public string Field(Variable variable) =>
        $"{TypeOf(variable.Sort)} {Export.SnakeCase(variable.Name)}{(variable.IsArray ? $"[{variable.Length}]" : "")};";

    public string StateParameter(Routine routine) => $"{(routine.ChangesState ? "" : "const ")}{Global("state")} *state";

    public void WriteTable(Table table)
    {
        Code.Section(table.Summary);
        Code.Block(
            $"static const {TypeOf(table.Variable.Sort)} {Name(table.Variable)}[{table.Variable.Length}] =",
            () => Code.Rows(Entries(table)),
            close: "};");
    }

    public void WriteRoutine(Routine routine)
    {
        bool returns = routine.Results.Count == 1;
        string[] parameters =
        [
            .. routine.UsesState ? [StateParameter(routine)] : Array.Empty<string>(),
            .. routine.Parameters.Select(p => p.IsArray ? $"const {RealType} *{Name(p)}" : $"{TypeOf(p.Sort)} {Name(p)}"),
            .. returns ? [] : routine.Results.Select((result, i) => $"{TypeOf(result.Sort)} *result{i}"),
        ];
        string type = returns ? TypeOf(routine.Results[0].Sort) : "void";
        Code.Section(routine.Summary);
        Code.Block(
            $"static {(routine.IsHot ? "inline " : "")}{type} "
            + $"{Global(routine.Name)}({string.Join(", ", parameters.DefaultIfEmpty("void"))})",
            () =>
            {
                Code.Lines(routine.Parameters.Except(routine.Mentions).Select(unused => $"(void){Name(unused)};"));
                WriteBody(routine, (result, i) => returns ? $"return {result};" : $"*result{i} = {result};");
            });
    }

    public void WriteBody(Routine routine, Func<string, int, string> give)
    {
        Write(routine.Body);
        Code.Gap();
        Code.Lines(routine.Results.Select(Text).Select(give));
    }

    protected override string Literal(double number) => Export.Literal(number, isSingle) + (isSingle ? "f" : "");

    protected override string Name(Variable variable) => variable.Place switch
    {
        Place.State => $"state->{Export.SnakeCase(variable.Name)}",
        Place.Table => Global(variable.Name),
        _ => Export.SnakeCase(variable.Name),
    };

    protected override Fragment Function(Operator op, Value[] operands)
    {
        string name = (op is Operator.Abs or Operator.Min or Operator.Max ? "f" : "") + op.ToString().ToLowerInvariant();
        string call = $"{name}{(isSingle ? "f" : "")}({string.Join(", ", operands.Select(Text))})";

        // fmin and fmax pass over a NaN, which in C# is their result.
        Value areNumbers = Test.All(operands.Select(x => new Test(Condition.Number, x)));
        return op is Operator.Min or Operator.Max
            ? new($"{Text(areNumbers)} ? {call} : {(isSingle ? "" : "(double)")}NAN", Binding.Choice)
            : new(call);
    }

    protected override Fragment RoundDown(Value x) => new($"floor{(isSingle ? "f" : "")}({Text(x)})");

    // These two macros give an int, which MISRA C does not let stand for a truth.
    protected override Fragment IsFinite(string x) => new($"isfinite({x}) != 0", Binding.Comparison);

    protected override Fragment IsNumber(string x) => new($"isnan({x}) == 0", Binding.Comparison);

    protected override string Constant(Variable variable) => $"const {TypeOf(variable.Sort)} {Name(variable)}";

    protected override string TypeOf(Sort sort) => sort switch { Sort.Real => RealType, Sort.Whole => "int", _ => "bool" };

    protected override string ArrayDeclaration(Variable array) => Field(array);

    protected override void WriteCall(Call statement)
    {
        Variable[] outputs = statement.Results.Length == 1 ? [] : statement.Results;
        string[] arguments =
        [
            .. statement.Routine.UsesState ? ["state"] : Array.Empty<string>(),
            .. statement.Arguments.Select(Text),
            .. outputs.Select(result => $"&{Name(result)}"),
        ];
        Code.Lines(outputs.Select(Field));
        Code.Line(
            (statement.Results is [var only] ? $"{Constant(only)} = " : "")
            + $"{Global(statement.Routine.Name)}({string.Join(", ", arguments)});",
            statement.Comment);
    }
}
