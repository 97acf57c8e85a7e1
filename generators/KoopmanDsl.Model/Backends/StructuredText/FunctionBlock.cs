using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Backends.BlockPins;

namespace KoopmanDsl.Model.Backends.StructuredText;

/// <summary>A controller as one IEC 61131-3 function block: its variables, under their final names, and its body.</summary>
internal sealed class FunctionBlock
{
    private static readonly Variable HasStepped = new("hasStepped", Sort.Truth, Place: Place.State);

    private readonly Export _export;
    private readonly StPrinter _st;
    private readonly CodeWriter _code = new(1, StPrinter.Comment);

    public FunctionBlock(Export export)
    {
        (_export, Pins) = (export, new(export));
        _st = new(_code, export, Pins.Names);
        State =
        [
            .. export.Program.State.Append(new("Whether the last call was in automatic.", HasStepped))
                .Select(group => new StateGroup(group.Summary, [.. group.Variables.Select(Named)])),
        ];

        // Only the body tells which locals there are.
        WriteBody();
        Tables = [.. export.Program.TablesOf(export.Routines).Select(table => table with { Variable = Named(table.Variable) })];
        Locals = [.. Pins.Names.Declared.Where(local => local.Variable.Place == Place.Local).Select(l => l.Variable with { Name = l.Name })];
    }

    public BlockPins Pins { get; }

    public IReadOnlyList<StateGroup> State { get; }

    public IReadOnlyList<Table> Tables { get; }

    public IReadOnlyList<Variable> Locals { get; }

    public string Body => _code.ToString();

    /// <summary>The review sheet, fit for the inside of a comment.</summary>
    public IEnumerable<string> Sheet => _export.Sheet.Lines().Select(line => StPrinter.Harmless(line).TrimEnd());

    /// <summary>A block cannot share its name with a keyword, or with one of its own pins.</summary>
    public static bool IsReserved(string name) => StNames.IsKeyword(name) || MayHave(name);

    /// <summary>The block as plain text.</summary>
    public static IReadOnlyList<(string Name, string Text)> Print(Export export)
    {
        (FunctionBlock block, CodeWriter head) = (new(export), new(0, StPrinter.Comment));
        head.Lines(["(*", .. block.Sheet.Select(line => $"  {line}".TrimEnd()), "*)"]);
        head.Line($"FUNCTION_BLOCK {export.Name}");
        head.Indented(() => block.WriteDeclarations(head));
        return [($"{export.Name}.st", $"{head}\n{block.Body}END_FUNCTION_BLOCK\n")];
    }

    /// <summary>Not every compiler takes an array among its temporaries.</summary>
    public static bool IsTemporary(Variable local) => !local.IsArray;

    public string TypeOf(Sort sort) => sort switch { Sort.Real => _st.RealType, Sort.Whole => "DINT", _ => "BOOL" };

    public string Text(Value constant) => _st.Text(constant);

    public IEnumerable<IEnumerable<string>> Entries(Table table) => _st.Entries(table);

    private Variable Named(Variable variable) => variable with { Name = Pins.Names.Of(variable, null) };

    private void WriteBody()
    {
        LoopProgram program = _export.Program;
        _code.Section(program.Interface.ResetSummary);
        _code.Block($"IF {Reset.Name} THEN", () => _st.Write([.. program.Reset(), new Assign(HasStepped, HasStepped.Zero)]), "", "END_IF;");
        _code.Section("A test for equality is the one comparison that does not trap on NaN. After it, no value is NaN or infinite.");
        Variable[] readings = [.. Pins.Readings.Select((pin, i) => Admit(pin, Pins.Valid[i]))];
        _code.Gap();
        _code.Block($"IF {Pins.UseApplied.Name} AND {_st.Text(HasStepped)} THEN", open: "", close: "END_IF;", body: () =>
        {
            _code.Section(program.Applied.Summary);
            _st.Inline(program.Applied, [.. Pins.Applied.Select(pin => Admit(pin))], []);
        });
        _st.Write(new Assign(HasStepped, Manual.Not()));
        _st.WriteIf(Manual.Name, then: () => WriteManual(readings), otherwise: () =>
        {
            _code.Section(program.Step.Summary);
            _st.Inline(program.Step, [.. Pins.SetPoints.Select(pin => Admit(pin)), .. readings], Pins.Commands);
        });
        _code.Section(program.IsCertified.Summary);
        _st.Inline(program.IsCertified, [], [Certified]);
        _code.Section(program.Status.Summary);
        _st.Inline(program.Status, [], Pins.Flags);
    }

    private void WriteManual(Variable[] readings)
    {
        (LoopProgram program, Variable[] commands) = (_export.Program, Pins.Commands);
        _code.Section("A finite manual value is passed on within its limits. Any other leaves the output as it was.");
        Variable[] applied = [.. Pins.ManualValues.Select(pin => Admit(pin))];
        _st.Write(program.Interface.Inputs.Select((input, i) => new If(
            applied[i].IsFinite(),
            [new Assign(commands[i], new Clamp(applied[i], input.Min, input.Max)), new Assign(applied[i], commands[i])])));
        _code.Section(program.Record.Summary);
        _st.Inline(program.Record, [.. applied, .. readings], []);
    }

    /// <summary>Copies a pin into a local, which holds <see cref="StPrinter.NotFinite"/> unless the pin is valid and finite.</summary>
    private Variable Admit(Variable pin, params Variable[] quality)
    {
        Variable admitted = new($"{pin.Name}_in");
        _code.Line($"{_st.Text(admitted)} := {StPrinter.NotFinite};");
        _st.Write(new If(Test.All([.. quality, new Test(Condition.Number, pin)]), [new If(pin.IsFinite(), [new Assign(admitted, pin)])]));
        return admitted;
    }

    private void WriteDeclarations(CodeWriter code)
    {
        string Typed(Variable x) => $"{x.Name} : {(x.IsArray ? $"ARRAY[0..{x.Length - 1}] OF " : "")}{TypeOf(x.Sort)}";
        void Declare(IEnumerable<Variable> variables) => code.Lines(variables.Select(variable => $"{Typed(variable)};"));
        void Group(string keyword, Action body) => code.Block(keyword, body, "", "END_VAR");
        void WritePins(IEnumerable<Pin> pins)
        {
            foreach (Pin pin in pins)
            {
                code.Line($"{Typed(pin.Variable)}{(pin.Start is null ? "" : $" := {Text(pin.Start)}")};", pin.Summary);
            }
        }

        Group("VAR_INPUT", () => WritePins(Pins.Inputs));
        Group("VAR_OUTPUT", () => WritePins(Pins.Outputs));
        Group("VAR", () =>
        {
            foreach (StateGroup group in State)
            {
                code.Section(group.Summary);
                Declare(group.Variables);
            }
        });
        foreach (Table table in Tables)
        {
            code.Section(table.Summary);
            Group("VAR CONSTANT", () =>
                code.Block($"{Typed(table.Variable)} :=", () => code.Rows(Entries(table), hasLastComma: false), "[", "];"));
        }

        foreach (IGrouping<bool, Variable> locals in Locals.GroupBy(IsTemporary))
        {
            Group(locals.Key ? "VAR_TEMP" : "VAR", () => Declare(locals));
        }
    }
}
