using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Backends.C;

/// <summary>A controller as a C header and its source, with no allocation, no mutable global and no library but math.h.</summary>
internal sealed class CFiles(Export export)
{
    /// <summary>The least that C promises, and all that an 8-bit processor has.</summary>
    private const int LeastIntMax = 32767;

    private readonly LoopProgram _program = export.Program;
    private readonly LoopInterface _signals = export.Program.Interface;

    private string Prefix => export.Name.ToUpperInvariant();

    /// <summary>Of the design, its precision and the layout of its state, any of which may differ between two exports.</summary>
    private string Checksum
    {
        get
        {
            CPrinter c = new(new(0, CPrinter.Comment), export);
            IEnumerable<string> fields = _program.State.SelectMany(group => group.Variables).Select(c.Field);
            return $"0x{JsonDigest.Of(string.Join(" ", [export.Sheet.File.Checksum, c.RealType, .. fields])).Substring(0, 8)}uL";
        }
    }

    /// <summary>Our header must not hide the one that it needs, nor one that that includes.</summary>
    public static bool IsReserved(string name) =>
        name.ToUpperInvariant() is "MATH" or "FEATURES" or "STDBOOL" or "STDDEF" or "STDLIB" or "FLOAT" or "LIMITS";

    public static IReadOnlyList<(string Name, string Text)> Print(Export export)
    {
        CFiles files = new(export);
        return [($"{export.Name}.h", files.File(files.WriteHeader)), ($"{export.Name}.c", files.File(files.WriteSource))];
    }

    public static string Macro(Export export, StatusFlag flag) => $"{export.Name}_{Export.SnakeCase(flag.Name)}".ToUpperInvariant();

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
        (string, int)[] setPoints = _signals.SetPoints.Count == 0 ? [] : [("set_point", _signals.SetPointCount)];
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

    private void WriteHeader(CodeWriter code, CPrinter c)
    {
        code.Lines($"#ifndef KOOPMAN_{Prefix}_H", $"#define KOOPMAN_{Prefix}_H");
        code.Gap();
        code.Line("#include <stdbool.h>");
        code.Section($"Ties this header to the {export.Name}.c that was exported with it.");
        code.Line($"#define {Prefix}_CHECKSUM {Checksum}");
        code.Section("The lengths of the arrays. Their entries are the signals above, in that order and in your units.");
        code.Line($"#define {Prefix}_INPUTS {_signals.Inputs.Count}", "u");
        code.Line($"#define {Prefix}_READINGS {_signals.Readings.Count}");
        code.Lines(_signals.SetPoints.Count == 0 ? [] : [$"#define {Prefix}_SET_POINTS {_signals.SetPoints.Count}"]);
        if (_signals.Preview > 0)
        {
            code.Section(
                $"set_point has {_signals.SetPointCount} entries: those of this sample, and then of so many more, sample by sample.");
            code.Line($"#define {Prefix}_PREVIEW {_signals.Preview}");
        }

        code.Section($"The flags of {c.Global(_program.Status.Name)}.");
        foreach (StatusFlag flag in StatusFlag.All)
        {
            code.Line($"#define {Macro(export, flag)} {flag.Bit}", flag.Summary);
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
        WriteRefusals(code);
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

    // A static analyser that reads no system header knows none of their macros, and must not be refused for that.
    private void WriteRefusals(CodeWriter code)
    {
        void Refuse(string condition, string reason, params string[] before)
        {
            code.Gap();
            code.Lines([.. before, $"#if {condition}", $"#error \"{reason}\"", "#endif"]);
        }

        Refuse(
            $"!defined({Prefix}_CHECKSUM) || ({Prefix}_CHECKSUM != {Checksum})",
            $"{export.Name}.h is from another export than this file. Export again, and copy both files.");
        Refuse(
            "defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__",
            "Compile this file without -ffast-math and -ffinite-math-only. They remove its tests for bad readings.");
        if (!export.IsSingle)
        {
            Refuse(
                "defined(DBL_MANT_DIG) && (DBL_MANT_DIG < 53)",
                "This compiler's double has fewer than 64 bits, which the proof does not cover. Export again with --single.",
                "#include <float.h>");
        }

        if (export.LargestWhole > LeastIntMax)
        {
            Refuse(
                $"defined(INT_MAX) && (INT_MAX < {export.LargestWhole})",
                $"This controller counts to {export.LargestWhole}, which this compiler's int cannot hold. Use a 32-bit processor.",
                "#include <limits.h>");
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

        c.WriteBody(routine, (result, i) => routine == _program.IsCertified ? $"return ({result}) ? 1 : 0;" : $"u[{i}] = {result};");
    }

    private void WriteStatus(CodeWriter code, CPrinter c)
    {
        Variable flags = new("flags", Sort.Whole);
        c.Write([.. _program.Status.Body, new Section(), new Declare(flags)]);
        foreach ((StatusFlag flag, Value isSet) in StatusFlag.All.Zip(_program.Status.Results, (flag, isSet) => (flag, isSet)))
        {
            code.Lines(isSet is Truth { Holds: false } ? [] : [$"flags += ({c.Text(isSet)}) ? {Macro(export, flag)} : 0;"]);
        }

        code.Line("return flags;");
    }

    /// <summary>A public function, and the arrays in which it takes its routine's parameters.</summary>
    private sealed record Entry(Routine Routine, string Signature, (string Name, int Length)[] Arrays);
}
