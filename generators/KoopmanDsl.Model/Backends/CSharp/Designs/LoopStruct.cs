using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>
/// Prints a loop program: what uses its state as a struct inside the user's type, and the rest into the file-local class.
/// </summary>
internal sealed class LoopStruct(SourceFile source, LoopProgram program)
{
    /// <summary>The only private names that a controller takes in the user's type.</summary>
    public const string Type = "KoopmanLoop", Field = "_koopmanLoop";

    /// <summary>The buffer that a returned command lives in.</summary>
    public string Command => program.Interface.Inputs.Count == 1 ? $"new(ref {Field}.Result)" : $"{Field}.Result";

    /// <summary>A call of a routine from a member of the user's type.</summary>
    public string Invoke(Routine routine, IEnumerable<string> arguments) =>
        $"{(routine.UsesState ? Field : source.FormulasName)}.{routine.Name}({CSharpText.List(arguments)})";

    /// <summary>The statement that calls a routine, and leaves its results in the span <c>u</c>.</summary>
    public string InvokeInto(Routine routine, IEnumerable<string> arguments) => routine.Results.Count == 1
        ? $"u[0] = {Invoke(routine, arguments)};"
        : $"{Invoke(routine, [.. arguments, .. routine.Results.Select((_, i) => $"out u[{i}]")])};";

    public void Write()
    {
        IReadOnlyList<Routine> routines = Routine.Closure([.. program.Entries, .. program.Window?.All ?? []]);
        Dictionary<Variable, string> tables = program.TablesOf(routines).ToDictionary(table => table.Variable, source.Table);
        CSharpPrinter formulas = new(source.Formulas, tables: tables), members = new(source.Members, source.FormulasName + ".", tables);
        formulas.WriteRoutines(routines.Where(routine => !routine.UsesState));

        CodeWriter code = source.Members;
        code.Gap();
        code.Line($"private {Type} {Field};");
        code.Gap();
        code.Block($"private struct {Type}", () =>
        {
            foreach (StateGroup group in program.State)
            {
                code.Section(group.Summary);
                code.Lines(group.Variables.Select(members.Field));
            }

            Variable result = new("result", Length: program.Window is null ? 0 : program.Interface.Inputs.Count);
            if (result.Length > 0)
            {
                code.Section("The command that a step returns as a span.");
                code.Line($"public {(result.Length == 1 ? "double" : CSharpPrinter.BufferType(result))} Result;");
            }

            members.WriteRoutines(routines.Where(routine => routine.UsesState));
            IEnumerable<Variable> arrays = program.State.SelectMany(group => group.Variables).Where(variable => variable.IsArray);
            foreach (Variable array in result.Length <= 1 ? arrays : arrays.Append(result))
            {
                WriteBuffer(code, CSharpPrinter.BufferType(array), array);
            }
        });
    }

    // The built-in Equals of an inline array throws, and a record or a struct that holds one would call it.
    private static void WriteBuffer(CodeWriter code, string name, Variable array) =>
        code.Block($"[InlineArray({array.Length})]\npublic struct {name}", () =>
        {
            code.Line($"private {(array.Sort == Sort.Real ? "double" : "int")} _first;");
            code.Gap();
            code.Line($"public override readonly bool Equals(object? obj) => obj is {name} other && this[..].SequenceEqual(other[..]);");
            code.Gap();
            code.Line("public override readonly int GetHashCode() => _first.GetHashCode();");
        });
}
