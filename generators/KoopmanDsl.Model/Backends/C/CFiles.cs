using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Backends.C;

/// <summary>A controller as a C header and its source, with no allocation, no mutable global and no library but math.h.</summary>
internal sealed class CFiles(Export export)
{
    private readonly LoopProgram _program = export.Program;
    private readonly LoopInterface _signals = export.Program.Interface;

    /// <summary>Our header must not hide the one that it needs, nor one that that includes.</summary>
    public static bool IsReserved(string name) =>
        name.ToUpperInvariant() is "MATH" or "FEATURES" or "STDDEF" or "STDLIB" or "FLOAT" or "LIMITS";

    public static IReadOnlyList<(string Name, string Text)> Print(Export export)
    {
        CFiles files = new(export);
        return [($"{export.Name}.h", files.File(files.WriteHeader)), ($"{export.Name}.c", files.File(files.WriteSource))];
    }

    private string File(Action<CodeWriter, CPrinter> write)
    {
        CodeWriter code = new(0, CPrinter.Comment);
        code.Lines(["/*", .. export.Sheet.Lines().Select(line => $" * {CPrinter.Harmless(line)}".TrimEnd()), " */"]);
        code.Gap();
        write(code, new(code, export));
        return code.ToString();
    }

    private IReadOnlyList<Entry> Entries(CPrinter c)
    {
        string state = $"{c.Global("state")} *state";
        (string, int)[] setPoints = _signals.SetPoints.Count == 0 ? [] : [("set_point", _signals.SetPoints.Count)];
        (string, int) readings = ("readings", _signals.Readings.Count);
        Entry Of(Routine routine, string type, string first, string last, params (string Name, int Length)[] arrays) => new(
            routine,
            $"{type} {c.Global(routine.Name)}({first}{string.Concat(arrays.Select(a => $", const {c.RealType} *{a.Name}"))}{last})",
            arrays);
        return
        [
            Of(_program.Record, "void", state, "", ("u", _signals.Inputs.Count), readings),
            Of(_program.Step, "void", state, $", {c.RealType} *u", [.. setPoints, readings]),
            Of(_program.IsCertified, "int", $"const {state}", ""),
            Of(_program.Applied, "void", state, "", ("u", _signals.Inputs.Count)),
            Of(_program.Status, "int", $"const {state}", ""),
        ];
    }

    private static string Reset(CPrinter c) => $"void {c.Global("reset")}({c.Global("state")} *state)";

    private string Macro(StatusFlag flag) => $"{export.Name}_{Export.SnakeCase(flag.Name)}".ToUpperInvariant();

    private void WriteHeader(CodeWriter code, CPrinter c)
    {
        string prefix = export.Name.ToUpperInvariant();
        code.Lines($"#ifndef KOOPMAN_{prefix}_H", $"#define KOOPMAN_{prefix}_H");
        code.Section("The lengths of the arrays. Their entries are the signals above, in that order and in your units.");
        code.Line($"#define {prefix}_INPUTS {_signals.Inputs.Count}", "u");
        code.Line($"#define {prefix}_READINGS {_signals.Readings.Count}");
        code.Lines(_signals.SetPoints.Count == 0 ? [] : [$"#define {prefix}_SET_POINTS {_signals.SetPoints.Count}"]);
        code.Section($"The flags of {c.Global(_program.Status.Name)}.");
        foreach (StatusFlag flag in StatusFlag.All)
        {
            code.Line($"#define {Macro(flag)} {flag.Bit}", flag.Summary);
        }

        code.Gap();
        code.Lines("#ifdef __cplusplus", "extern \"C\" {", "#endif");
        code.Section("One control loop. Filled with zeros, as a static one is at the start, it is as after a reset.");
        code.Block($"typedef struct {c.Global("state")}", close: $"}} {c.Global("state")};", body: () =>
        {
            foreach (StateGroup group in _program.State)
            {
                code.Section(group.Summary);
                code.Lines(group.Variables.Select(c.Field));
            }
        });
        code.Section(_signals.ResetSummary);
        code.Line($"{Reset(c)};");
        foreach (Entry entry in Entries(c))
        {
            code.Section(entry.Routine.Summary);
            code.Line($"{entry.Signature};");
        }

        code.Gap();
        code.Lines("#ifdef __cplusplus", "}", "#endif");
        code.Gap();
        code.Line("#endif");
    }

    private void WriteSource(CodeWriter code, CPrinter c)
    {
        code.Lines($"#include \"{export.Name}.h\"", "#include <math.h>");
        code.Gap();
        code.Lines(
            "#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__",
            "#error \"Compile this file without -ffast-math and -ffinite-math-only. They remove its tests for bad readings.\"",
            "#endif");
        foreach (Table table in _program.TablesOf(export.Routines))
        {
            c.WriteTable(table);
        }

        foreach (Routine routine in export.Routines.Except(_program.Entries))
        {
            c.WriteRoutine(routine);
        }

        code.Gap();
        code.Block(Reset(c), () => c.Write(_program.Reset()));
        foreach (Entry entry in Entries(c))
        {
            code.Block(entry.Signature, () => WriteEntry(code, c, entry));
        }
    }

    // Every argument is read before anything is written, so the arrays may overlap.
    private void WriteEntry(CodeWriter code, CPrinter c, Entry entry)
    {
        Routine routine = entry.Routine;
        IEnumerable<Value> given =
            entry.Arrays.SelectMany(a => Enumerable.Range(0, a.Length).Select(i => new Variable(a.Name, Length: a.Length)[i]));
        Let[] used =
        [
            .. routine.Parameters.Zip(given, (parameter, value) => new Let(parameter, value))
                .Where(let => routine.Mentions.Contains(let.Target)),
        ];
        code.Lines(routine.UsesState ? [] : ["(void)state;"]);
        code.Lines(entry.Arrays.Where(a => used.All(let => ((Element)let.Value).Array.Name != a.Name)).Select(a => $"(void){a.Name};"));
        c.Write([.. used, new Section()]);
        if (routine == _program.Status)
        {
            WriteStatus(code, c);
            return;
        }

        c.WriteBody(routine, (result, i) => routine.Results[i].Sort == Sort.Truth ? $"return {result};" : $"u[{i}] = {result};");
    }

    private void WriteStatus(CodeWriter code, CPrinter c)
    {
        Variable flags = new("flags", Sort.Whole);
        c.Write([.. _program.Status.Body, new Section(), new Declare(flags)]);
        foreach ((StatusFlag flag, Value isSet) in StatusFlag.All.Zip(_program.Status.Results, (flag, isSet) => (flag, isSet)))
        {
            code.Lines(isSet is Truth { Holds: false } ? [] : [$"flags += ({c.Text(isSet)}) ? {Macro(flag)} : 0;"]);
        }

        code.Line("return flags;");
    }

    /// <summary>A public function, and the arrays in which it takes its routine's parameters.</summary>
    private sealed record Entry(Routine Routine, string Signature, (string Name, int Length)[] Arrays);
}
