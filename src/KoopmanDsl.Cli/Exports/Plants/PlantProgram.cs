using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Exports.Plants;

/// <summary>A fitted plant in no language, from the parts that a loop program is made of. Its signals are in the user's units.</summary>
internal abstract class PlantProgram(LiftingDeclaration lifting)
{
    public LiftingDeclaration Lifting => lifting;

    /// <summary>The inputs, the disturbances, then the outputs.</summary>
    public IReadOnlyList<SignalDeclaration> Signals { get; } = [.. lifting.Drivers, .. lifting.Outputs];

    /// <summary>A value of each signal at which the plant rests.</summary>
    public abstract double[] Rest { get; }

    public abstract IReadOnlyList<Variable> State { get; }

    /// <summary>The part of the state that holds what a sensor would read now.</summary>
    public Variable Outputs { get; } = new("outputs", Length: lifting.Outputs.Count, Place: Place.State);

    public TableList Tables { get; } = new();

    public Routine Start => field ??= new("Start", "Every signal has long stood at this point.", [Point], [.. Begin()]);

    public Routine Advance => field ??= new("Advance", "Applies the inputs and disturbances for one sample.", [Drivers], [.. MoveOn()]);

    protected Variable Point => new("point", Length: Signals.Count);

    protected Variable Drivers => new("drivers", Length: Math.Max(lifting.Drivers.Count, 1));

    /// <summary>Of a lifting or of a design. Null where a regulator's model is too large to be printed.</summary>
    /// <exception cref="FormatException">The file's model is misshapen.</exception>
    public static PlantProgram? In(StoredFile file) => file switch
    {
        { Declaration: LiftingDeclaration own, Predictor: { } predictor } => WindowProgram.Of(own, predictor),
        { Declaration: LiftingDeclaration own } => Process(file, own),
        { Declaration: DesignDeclaration { Kind.UsesProcessModel: true } design } => Process(file, design.Lifting),
        { Declaration: DesignDeclaration design, Law: ControlLaw { Forecast: { } model } law } =>
            WindowProgram.Of(design.Lifting, model, law.UsesDictionary),
        _ => null,
    };

    protected abstract IEnumerable<Statement> Begin();

    protected abstract IEnumerable<Statement> MoveOn();

    private static ProcessProgram Process(StoredFile file, LiftingDeclaration lifting) =>
        new(lifting, ProcessView.In(file, lifting), Excerpt.In(file, lifting, isForProcess: true));
}
