using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends.StructuredText;

/// <summary>A controller as one IEC 61131-3 function block, with a pin for each signal, and manual and reset inputs.</summary>
internal sealed class FunctionBlock
{
    private const string Manual = "manual", Reset = "reset", Certified = "certified";

    private readonly Export _export;
    private readonly LoopInterface _signals;
    private readonly Variable[] _setPoints, _readings, _manual, _commands, _valid, _applied, _flags;
    private readonly Variable _useApplied;
    private readonly Variable _hasStepped = new("hasStepped", Sort.Truth, Place: Place.State);
    private readonly StNames _names;

    private FunctionBlock(Export export)
    {
        (_export, _signals) = (export, export.Program.Interface);
        Variable[] Pins(IEnumerable<SignalDeclaration> signals, string role) =>
            [.. _signals.Names.Locals(signals, role).Select(local => local with { Place = Place.Outside })];
        (_setPoints, _readings) = (Pins(_signals.SetPoints, "setpoint"), Pins(_signals.Readings, "reading"));
        (_manual, _commands) = (Pins(_signals.Inputs, "manual"), Pins(_signals.Inputs, "out"));
        _names = new(
        [
            export.Name,
            Manual,
            Reset,
            Certified,
            .. _setPoints.Concat(_readings).Concat(_manual).Concat(_commands).Select(pin => pin.Name),
        ]);

        // The pins above were released first. Where one of these would have the name of one of those, or of the block, it gives way.
        Variable Later(Variable pin) => pin with { Name = _names.Of(pin, null) };
        Variable Switch(string name) => Later(new(name, Sort.Truth, Place: Place.Outside));
        _flags = [.. StatusFlag.All.Select(flag => Switch(flag.Name))];
        _useApplied = Switch("useApplied");
        _valid = [.. Pins(_signals.Readings, "valid").Select(pin => Switch(pin.Name))];
        _applied = [.. Pins(_signals.Inputs, "applied").Select(Later)];
    }

    private IEnumerable<StateGroup> State => _export.Program.State.Append(new("Whether the last call was in automatic.", _hasStepped));

    /// <summary>A block cannot share its name with a keyword, or with one of its own pins.</summary>
    public static bool IsReserved(string name) =>
        StNames.IsKeyword(name)
        || name.ToLowerInvariant().Split('_') is [Reset or Certified] or [.., Manual] or [_, .., "setpoint" or "reading" or "out"];

    public static IReadOnlyList<(string Name, string Text)> Print(Export export) =>
        [($"{export.Name}.st", new FunctionBlock(export).Text())];

    private string Text()
    {
        // The body comes first, since it tells which variables there are.
        CodeWriter head = new(0, StPrinter.Comment), body = new(1, StPrinter.Comment);
        foreach (Variable variable in State.SelectMany(group => group.Variables))
        {
            _names.Of(variable, null);
        }

        WriteBody(body, new(body, _export, _names));
        head.Lines(["(*", .. _export.Sheet.Lines().Select(line => $"  {StPrinter.Harmless(line)}".TrimEnd()), "*)"]);
        head.Line($"FUNCTION_BLOCK {_export.Name}");
        head.Indented(() => WriteDeclarations(head, new(head, _export, _names)));
        return $"{head}\n{body}END_FUNCTION_BLOCK\n";
    }

    private void WriteBody(CodeWriter code, StPrinter st)
    {
        LoopProgram program = _export.Program;
        code.Section(_signals.ResetSummary);
        code.Block($"IF {Reset} THEN", () => st.Write([.. program.Reset(), new Assign(_hasStepped, _hasStepped.Zero)]), "", "END_IF;");
        code.Section("A test for equality is the one comparison that does not trap on NaN. After it, no value is NaN or infinite.");
        Variable[] readings = [.. _readings.Select((pin, i) => Admit(code, st, pin, _valid[i]))];
        code.Gap();
        code.Block($"IF {_useApplied.Name} AND {st.Text(_hasStepped)} THEN", open: "", close: "END_IF;", body: () =>
        {
            code.Section(program.Applied.Summary);
            st.Inline(program.Applied, [.. _applied.Select(pin => Admit(code, st, pin))], []);
        });
        code.Line($"{st.Text(_hasStepped)} := NOT {Manual};");
        st.WriteIf(Manual, then: () =>
        {
            code.Section("A finite manual value is passed on within its limits. Any other leaves the output as it was.");
            Variable[] applied = [.. _manual.Select(pin => Admit(code, st, pin))];
            st.Write(_signals.Inputs.Select((input, i) => new If(
                applied[i].IsFinite(),
                [new Assign(_commands[i], new Clamp(applied[i], input.Min, input.Max)), new Assign(applied[i], _commands[i])])));
            code.Section(program.Record.Summary);
            st.Inline(program.Record, [.. applied, .. readings], []);
        }, otherwise: () =>
        {
            code.Section(program.Step.Summary);
            st.Inline(program.Step, [.. _setPoints.Select(pin => Admit(code, st, pin)), .. readings], _commands);
        });
        code.Section(program.IsCertified.Summary);
        st.Inline(program.IsCertified, [], [new Variable(Certified, Sort.Truth, Place: Place.Outside)]);
        code.Section(program.Status.Summary);
        st.Inline(program.Status, [], _flags);
    }

    /// <summary>Copies a pin into a local, which holds <see cref="StPrinter.NotFinite"/> unless the pin is valid and finite.</summary>
    private static Variable Admit(CodeWriter code, StPrinter st, Variable pin, params Variable[] quality)
    {
        Variable admitted = new($"{pin.Name}_in");
        code.Line($"{st.Text(admitted)} := {StPrinter.NotFinite};");
        st.Write(new If(Test.All([.. quality, new Test(Condition.Number, pin)]), [new If(pin.IsFinite(), [new Assign(admitted, pin)])]));
        return admitted;
    }

    private void WriteDeclarations(CodeWriter code, StPrinter st)
    {
        void Pins(IEnumerable<Variable> pins, IReadOnlyList<SignalDeclaration> signals, string role)
        {
            foreach ((Variable pin, SignalDeclaration signal) in pins.Zip(signals, (pin, signal) => (pin, signal)))
            {
                code.Line($"{pin.Name} : {TypeOf(pin)} := {st.Text(signal.Nominal)};", $"{role} {signal.Name}");
            }
        }

        void Group(string keyword, Action body) => code.Block(keyword, body, "", "END_VAR");
        Group("VAR_INPUT", () =>
        {
            Pins(_setPoints, _signals.SetPoints, "The set point of");
            Pins(_readings, _signals.Readings, "The present reading of");
            code.Line($"{Manual} : BOOL;", "While TRUE, the block passes the manual values on, and follows the plant");
            Pins(_manual, _signals.Inputs, "The manual value of");
            code.Line($"{Reset} : BOOL;", "While TRUE, each call starts afresh");

            // These come last, for a caller that passes the pins above by position.
            foreach ((Variable pin, SignalDeclaration signal) in _valid.Zip(_signals.Readings, (pin, signal) => (pin, signal)))
            {
                code.Line($"{pin.Name} : BOOL := TRUE;", $"While FALSE, the reading of {signal.Name} is a lost one");
            }

            code.Line($"{_useApplied.Name} : BOOL;", "While TRUE, the block takes the applied values in place of its last commands");
            Pins(_applied, _signals.Inputs, "What was really applied, since the last call, to");
        });
        Group("VAR_OUTPUT", () =>
        {
            Pins(_commands, _signals.Inputs, "What to apply to");
            code.Line($"{Certified} : BOOL;", "Whether the certificate applies now");
            foreach ((Variable pin, StatusFlag flag) in _flags.Zip(StatusFlag.All, (pin, flag) => (pin, flag)))
            {
                code.Line($"{pin.Name} : BOOL;", flag.Summary);
            }
        });
        Group("VAR", () =>
        {
            foreach (StateGroup group in State)
            {
                code.Section(group.Summary);
                code.Lines(group.Variables.Select(variable => $"{_names.Of(variable, null)} : {TypeOf(variable)};"));
            }
        });
        foreach (Table table in _export.Program.TablesOf(_export.Routines))
        {
            code.Section(table.Summary);
            Group("VAR CONSTANT", () => code.Block(
                $"{_names.Of(table.Variable, null)} : {TypeOf(table.Variable)} :=",
                () => code.Rows(st.Entries(table), hasLastComma: false),
                "[",
                "];"));
        }

        // Not every compiler takes an array among its temporaries.
        foreach (IGrouping<bool, (Variable Variable, string Name)> locals in
            _names.Declared.Where(entry => entry.Variable.Place == Place.Local).GroupBy(entry => entry.Variable.IsArray))
        {
            Group(locals.Key ? "VAR" : "VAR_TEMP", () => code.Lines(locals.Select(entry => $"{entry.Name} : {TypeOf(entry.Variable)};")));
        }
    }

    private string TypeOf(Variable variable) =>
        (variable.IsArray ? $"ARRAY[0..{variable.Length - 1}] OF " : "")
        + variable.Sort switch { Sort.Real => _export.IsSingle ? "REAL" : "LREAL", Sort.Whole => "DINT", _ => "BOOL" };
}
