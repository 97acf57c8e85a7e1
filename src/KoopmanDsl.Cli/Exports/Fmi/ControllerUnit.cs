using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Cli.Exports.Fmi;

/// <summary>A controller's exported C, unchanged, behind the pins of its function block.</summary>
internal sealed class ControllerUnit(Export export) : FmuUnit(export.Name, export.Sheet.Lifting.System.SampleTime)
{
    private const string Loop = "&memory->loop";

    private readonly BlockPins _pins = new(export);
    private readonly string _real = export.IsSingle ? "float" : "double";

    public override IReadOnlyList<FmuVariable> Variables => field ??=
        [.. _pins.Inputs.Select(pin => Of(pin, Causality.Input)), .. _pins.Outputs.Select(pin => Of(pin, Causality.Output))];

    public override IReadOnlyList<string> Sheet => field ??= [.. export.Sheet.Lines()];

    protected override bool AnswersLater => false;

    protected override IEnumerable<(string Name, string Text)> Included => CFiles.Print(export);

    protected override void WriteBehaviour(CodeWriter code)
    {
        code.Lines($"#include \"{Name}.h\"", "#include <math.h>");
        code.Section("The value reference of each pin.");
        code.Block("enum", () => code.Rows([Variables.Select(variable => Reference(variable.Name))], hasLastComma: false), close: "};");
        code.Block("typedef struct", () => code.Lines($"{Name}_state loop;", "bool hasStepped;"), close: "} Memory;");
        code.Block(
            "static void begin(Memory *memory, double *pins)",
            () => code.Lines("(void)pins;", $"{Name}_reset({Loop});", "memory->hasStepped = false;"));
        code.Section("One call of the function block.");
        code.Block("static void sample(Memory *memory, double *pins)", () => WriteSample(code));
    }

    private static FmuVariable Of(Pin pin, Causality causality) => new(
        pin.Variable.Name,
        pin.Summary,
        causality,
        pin.Start switch { Real real => real.Number, Truth { Holds: true } => 1, _ => 0 },
        pin.Variable.Sort == Sort.Truth);

    private string Reference(string pin) => $"{Name}_pin_{pin}";

    private string At(Variable pin) => $"pins[{Reference(pin.Name)}]";

    private string IsOn(Variable pin) => $"{At(pin)} != 0.0";

    private string Read(Variable pin) => (export.IsSingle ? "(float)" : "") + At(pin);

    private void Declare(CodeWriter code, string array, IEnumerable<string> entries) =>
        code.Block($"{_real} {array}[] =", () => code.Lines(entries.Select(entry => entry + ",")), close: "};");

    private void WriteSample(CodeWriter code)
    {
        Declare(code, "readings", _pins.Readings.Zip(_pins.Valid, (pin, valid) => $"{IsOn(valid)} ? {Read(pin)} : ({_real})NAN"));
        code.Block($"if ({IsOn(BlockPins.Reset)})", () => code.Line("begin(memory, pins);"));
        code.Block($"if ({IsOn(_pins.UseApplied)} && memory->hasStepped)", () =>
        {
            Declare(code, "u", _pins.Applied.Select(Read));
            code.Line($"{Name}_applied({Loop}, u);");
        });
        code.Line($"memory->hasStepped = {At(BlockPins.Manual)} == 0.0;");
        new CPrinter(code, export).WriteIf("memory->hasStepped", () => WriteAutomatic(code), () => WriteManual(code));
        code.Line($"const int status = {Name}_status({Loop});");
        code.Line($"{At(BlockPins.Certified)} = {Name}_is_certified({Loop});");
        code.Lines(_pins.Flags.Zip(StatusFlag.All, (pin, flag) => $"{At(pin)} = (status & {CFiles.Macro(export, flag)}) != 0;"));
    }

    private void WriteAutomatic(CodeWriter code)
    {
        bool tracks = _pins.SetPoints.Length > 0;
        if (tracks)
        {
            Declare(code, "setPoints", _pins.SetPoints.Select(Read));
        }

        code.Line($"{_real} u[{_pins.Commands.Length}];");
        code.Line($"{Name}_step({Loop}, {(tracks ? "setPoints, " : "")}readings, u);");
        code.Lines(_pins.Commands.Select((pin, i) => $"{At(pin)} = (double)u[{i}];"));
    }

    private void WriteManual(CodeWriter code)
    {
        code.Section("A finite manual value is passed on within its limits. Any other leaves the output as it was.");
        Declare(code, "u", _pins.ManualValues.Select(Read));
        foreach ((int i, SignalDeclaration input) in export.Program.Interface.Inputs.Index())
        {
            Value u = new Variable("u", Length: _pins.Commands.Length)[i];
            code.Block($"if (isfinite(u[{i}]))", () =>
            {
                new CPrinter(code, export).Write(new Assign(u, new Clamp(u, input.Min, input.Max)));
                code.Line($"{At(_pins.Commands[i])} = (double)u[{i}];");
            });
        }

        code.Line($"{Name}_record({Loop}, u, readings);");
    }
}
