using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends;

/// <summary>The statements that C and C# write alike.</summary>
internal abstract class BracePrinter(CodeWriter code)
    : Printer(code, new("&&", "||", "!", "true", "false", "=", "if (?)\n{", "}\nelse\n{", "}"))
{
    public override void WriteIf(string condition, Action then, Action? otherwise = null)
    {
        Code.Gap();
        base.WriteIf(condition, then, otherwise);
        Code.Gap();
    }

    protected override void WriteStatement(Statement statement)
    {
        switch (statement)
        {
            case Declare { Target: { IsArray: true } array }:
                Code.Line(ArrayDeclaration(array), statement.Comment);
                break;
            case Declare { Target: var scalar }:
                Code.Line($"{TypeOf(scalar.Sort)} {Name(scalar)} = {Text(scalar.Zero)};", statement.Comment);
                break;
            case For loop when Name(loop.Index) is var i:
                Code.Block($"for (int {i} = {Text(loop.First)}; {Text(loop.GoesOn)}; {i}++)", () => Write(loop.Body));
                break;
            case Call call:
                WriteCall(call);
                break;
            default:
                base.WriteStatement(statement);
                break;
        }
    }

    protected override Fragment Choose(Select choice) => new(
        $"{Print(choice.Condition).Within(Binding.Conjunction)} ? {Print(choice.Then).Within(Binding.Conjunction)} : "
        + $"{Text(choice.Otherwise)}",
        Binding.Choice);

    /// <summary>Branches, unlike a minimum and a maximum, add nothing to the path from one command to the next.</summary>
    protected override Fragment Limit(Clamp clamp)
    {
        (string x, string low, string high) = (Text(clamp.Operand), Text(clamp.Low), Text(clamp.High));
        return new($"{x} < {low} ? {low} : {x} > {high} ? {high} : {x}", Binding.Choice);
    }

    protected abstract string TypeOf(Sort sort);

    protected abstract string ArrayDeclaration(Variable array);

    protected abstract void WriteCall(Call statement);
}
