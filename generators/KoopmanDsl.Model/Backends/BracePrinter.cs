using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends;

/// <summary>The statements that C and C# write alike.</summary>
internal abstract class BracePrinter(CodeWriter code) : Printer(code)
{
    protected override string And => "&&";

    protected override string Or => "||";

    protected override string Not => "!";

    protected override void WriteStatement(Statement statement)
    {
        switch (statement)
        {
            case Let let:
                WriteValue($"{Constant(let.Target)} =", let.Value, let.Comment);
                break;
            case LetSum sum:
                WriteSum($"{Constant(sum.Target)} =", sum);
                break;
            case Declare { Target: { IsArray: true } array }:
                Code.Line(ArrayDeclaration(array), statement.Comment);
                break;
            case Declare { Target: var scalar }:
                Code.Line($"{TypeOf(scalar.Sort)} {Name(scalar)} = {Text(scalar.Zero)};", statement.Comment);
                break;
            case Assign assign:
                WriteValue($"{Text(assign.Target)} =", assign.Value, assign.Comment);
                break;
            case If choice:
                WriteIf(choice);
                break;
            case For loop when Name(loop.Index) is var i:
                Code.Block($"for (int {i} = {Text(loop.First)}; {i} < {Text(loop.End)}; {i}++)", () => Write(loop.Body));
                break;
            default:
                WriteCall((Call)statement);
                break;
        }
    }

    protected override Fragment Choose(Select choice) => new(
        $"{Print(choice.Condition).Within(Binding.Conjunction)} ? {Print(choice.Then).Within(Binding.Conjunction)} : "
        + $"{Text(choice.Otherwise)}",
        Binding.Choice);

    /// <summary>Branches, unlike a minimum and a maximum, add nothing to the path from one command to the next.</summary>
    protected override Fragment Limit(string x, string low, string high) =>
        new($"{x} < {low} ? {low} : {x} > {high} ? {high} : {x}", Binding.Choice);

    /// <summary>The type and the name of a local that is assigned once.</summary>
    protected abstract string Constant(Variable variable);

    protected abstract string TypeOf(Sort sort);

    protected abstract string ArrayDeclaration(Variable array);

    protected abstract void WriteCall(Call statement);

    private void WriteIf(If choice)
    {
        Code.Gap();
        Code.Lines($"if ({Text(choice.Condition)})", "{");
        Code.Indented(() => Write(choice.Then));
        if (choice.Otherwise is { } otherwise)
        {
            Code.Lines("}", "else", "{");
            Code.Indented(() => Write(otherwise));
        }

        Code.Line("}");
        Code.Gap();
    }
}
