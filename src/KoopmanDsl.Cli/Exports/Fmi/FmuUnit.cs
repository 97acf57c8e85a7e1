using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Cli.Exports.Fmi;

internal enum Causality
{
    Input,
    Output,
    Parameter,
}

/// <summary>What an importer can set or get. Its place among a unit's variables is its value reference. A truth is 0 or 1.</summary>
internal sealed record FmuVariable(string Name, string Summary, Causality Causality, double Start, bool IsBoolean = false);

/// <summary>A controller or a plant, as the C that an FMI 2.0 importer runs once in each sample.</summary>
internal abstract class FmuUnit(string name, double? sampleTime)
{
    public string Name => name;

    /// <summary>In seconds. A system that declares none counts one second for a sample.</summary>
    public double SampleTime => sampleTime ?? 1;

    public abstract IReadOnlyList<FmuVariable> Variables { get; }

    /// <summary>What it is, for a reviewer. The lines hold users' text, and the first is a summary.</summary>
    public abstract IReadOnlyList<string> Sheet { get; }

    /// <summary>Ties the description to the code.</summary>
    public string Guid => field ??= System.Guid.Parse(JsonDigest.Of(Behaviour).AsSpan(0, 32)).ToString("B");

    public IReadOnlyList<(string Name, string Text)> Sources =>
        field ??= [.. Included, ($"{name}_fmu.c", $"{Behaviour}static const char guid[] = \"{Guid}\";\n\n{Functions()}")];

    /// <summary>Whether its outputs change at the end of a sample time, as a plant's do, and not at its start.</summary>
    protected abstract bool AnswersLater { get; }

    protected virtual IEnumerable<(string Name, string Text)> Included => [];

    private string Behaviour => field ??= Printed();

    /// <summary>Our header must not hide one that the unit needs.</summary>
    public static bool IsReserved(string name) => CFiles.IsReserved(name) || name.ToUpperInvariant() is "STRING" or "STRINGS" or "ALLOCA";

    /// <summary>Defines the type <c>Memory</c>, and the functions <c>begin</c> and <c>sample</c> of it and of the variables.</summary>
    protected abstract void WriteBehaviour(CodeWriter code);

    private static char Kind(FmuVariable variable) => (variable.Causality, variable.IsBoolean) switch
    {
        (Causality.Input, var isBoolean) => isBoolean ? 'I' : 'i',
        (Causality.Output, var isBoolean) => isBoolean ? 'O' : 'o',
        _ => 'p',
    };

    private static string Functions()
    {
        using StreamReader functions = new(typeof(FmuUnit).Assembly.GetManifestResourceStream("CoSimulation.c")!);
        return functions.ReadToEnd().ReplaceLineEndings("\n");
    }

    // Each name that an export declares has an underscore, and none of these has, so the two never meet.
    private string Printed()
    {
        CodeWriter code = new(0, CPrinter.Comment);
        code.Lines(["/*", .. Sheet.Select(line => $" * {CPrinter.Harmless(line)}".TrimEnd()), " */"]);
        code.Gap();
        WriteBehaviour(code);
        code.Section("Each variable's kind: an input, an output or a parameter, and in capitals if it is a truth. Then its first value.");
        code.Line($"enum {{ pinCount = {Variables.Count} }};");
        code.Line($"static const char kinds[] = \"{string.Concat(Variables.Select(Kind))}\";");
        code.Block(
            "static const double starts[pinCount] =",
            () => code.Rows([Variables.Select(variable => Export.Literal(variable.Start, isSingle: false))]),
            close: "};");
        code.Line($"static const double sampleTime = {Export.Literal(SampleTime, isSingle: false)};");
        code.Line($"static const int answersLater = {(AnswersLater ? 1 : 0)};");
        return code.ToString();
    }
}
