using KoopmanDsl.Cli.Exports.Plants;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Exports.Fmi;

/// <summary>The fitted plant of a stored file. Its variables are its signals, and then the value at which each has rested.</summary>
internal sealed class PlantUnit(StoredFile file, PlantProgram plant, string name) : FmuUnit(name, plant.Lifting.System.SampleTime)
{
    private readonly int _drivers = plant.Lifting.Drivers.Count;
    private readonly SignalNames _names = new(plant.Lifting.System.Signals);

    public override IReadOnlyList<FmuVariable> Variables => field ??=
    [
        .. plant.Signals.Select((signal, i) =>
            new FmuVariable(NameOf(signal), $"The {Role(i)} {signal.Name}", i < _drivers ? Causality.Input : Causality.Output, plant.Rest[i])),
        .. plant.Signals.Select((signal, i) =>
            new FmuVariable($"start.{NameOf(signal)}", $"Where {signal.Name} has stood before the start", Causality.Parameter, plant.Rest[i])),
    ];

    public override IReadOnlyList<string> Sheet =>
    [
        $"{file.Type}: a fitted plant, exported by KoopmanDsl. It has no noise, and is known to hold only where its data were.",
        "",
        $"Stored file's checksum: {file.Checksum}",
        $"Sample time: {Numbers.Format(SampleTime)} s",
    ];

    protected override bool AnswersLater => true;

    protected override void WriteBehaviour(CodeWriter code)
    {
        CPrinter c = new(code, Name, isSingle: false);
        IReadOnlyList<Routine> routines = Routine.Closure([plant.Start, plant.Advance]);
        code.Lines("#include <math.h>", "#include <stdbool.h>");
        code.Gap();
        code.Block("typedef struct", () => code.Lines(plant.State.Select(c.Field)), close: $"}} {c.Global("state")};");
        code.Line($"typedef {c.Global("state")} Memory;");
        foreach (Table table in plant.Tables.Tables.Where(table => routines.Any(routine => routine.Mentions.Contains(table.Variable))))
        {
            c.WriteTable(table);
        }

        foreach (Routine routine in routines)
        {
            c.WriteRoutine(routine);
        }

        void Function(string function, Routine routine, int firstPin) => code.Block($"static void {function}(Memory *state, double *pins)", () =>
        {
            code.Line($"{c.Global(routine.Name)}(state, &pins[{firstPin}]);");
            c.Write(new Copy(plant.Outputs, 0, new("pins", Length: Variables.Count), _drivers, plant.Outputs.Length));
        });
        Function("begin", plant.Start, plant.Signals.Count);
        Function("sample", plant.Advance, 0);
    }

    private string NameOf(SignalDeclaration signal) => Export.IsIdentifier(signal.Name) ? signal.Name : _names.Stem(signal);

    private string Role(int signal) => signal < plant.Lifting.Inputs.Count ? "input" : signal < _drivers ? "disturbance" : "output";
}
