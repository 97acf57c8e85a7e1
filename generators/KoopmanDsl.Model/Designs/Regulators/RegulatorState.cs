using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Designs.Regulators.RegulatorThresholds;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>The state that the parts of a regulator's program share. The window holds deviations, so zeros are the operating point.</summary>
internal sealed class RegulatorState
{
    public RegulatorState(LiftingDeclaration lifting, ControlLaw law)
    {
        (Lifting, Window) = (lifting, new(lifting));
        Array = new("window", Length: Window.Size, Place: Place.State);
        Kept = Window.IsShort ? [.. Window.Locals.Select(local => local with { Place = Place.State })] : [Array];
        StateInputs = lifting.IsState ? Each(lifting.Inputs, "latest") : [];
        Causes = Window.Names.Locals(lifting.Inputs, "cause");
        Timeout = law.TimeoutSamples ?? Math.Max(ShortestTimeout, law.Forecast?.SettlingSamples ?? 0);
        double widest = lifting.Inputs.Concat(lifting.Outputs).Max(signal => signal.Max - signal.Min);
        Guard = Math.Min(LargestBound, Math.Pow(10, Math.Ceiling(Math.Log10(GuardSpans * widest))));
    }

    public LiftingDeclaration Lifting { get; }

    public WindowEntries Window { get; }

    /// <summary>The window, if it is long.</summary>
    public Variable Array { get; }

    /// <summary>The window, as the formulas take it.</summary>
    public Variable[] Kept { get; }

    /// <summary>A window of states holds no inputs, so the latest are kept beside it.</summary>
    public Variable[] StateInputs { get; }

    /// <summary>Only a step knows that they follow the newest state, since a record may be given those before it or after.</summary>
    public Variable AreInputsKnown { get; } = new("isLatestKnown", Sort.Whole, Place: Place.State);

    public Variable GoodSamples { get; } = new("goodSamples", Sort.Whole, Place: Place.State);

    public Variable IsStarted { get; } = new("isStarted", Sort.Truth, Place: Place.State);

    /// <summary>Parameters for the deviations of the inputs under which a reading came about.</summary>
    public Variable[] Causes { get; }

    /// <summary>In samples.</summary>
    public int Timeout { get; }

    /// <summary>No deviation beyond this is stored, so that no formula overflows.</summary>
    public double Guard { get; }

    public Value Entry(int index) => Window.IsShort ? Kept[index] : Array[index];

    public Value LatestInput(int input) =>
        Lifting.IsState ? StateInputs[input] : Entry(Lifting.Layout.FirstOutput - Lifting.Inputs.Count + input);

    public Value NewestOutput(int output) => Entry(Lifting.Layout.NewestOutput + output);

    /// <summary>A variable of the state for each signal.</summary>
    public Variable[] Each(IEnumerable<SignalDeclaration> signals, string role, Sort sort = Sort.Real) =>
        [.. Window.Names.Locals(signals, role).Select(local => local with { Place = Place.State, Sort = sort })];

    /// <summary>A variable of the state for one output.</summary>
    public Variable Of(int output, string role, Sort sort = Sort.Real) => Each([Lifting.Outputs[output]], role, sort)[0];

    /// <summary>The name of a routine that each output has.</summary>
    public string Named(string routine, int output) => Lifting.Outputs.Count == 1 ? routine : $"{routine}{output + 1}";
}
