using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Designs.Regulators.RegulatorThresholds;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>What the parts of a regulator's program share. The window holds deviations, so zeros are the operating point.</summary>
internal sealed class RegulatorState
{
    public RegulatorState(LiftingDeclaration lifting, ControlLaw law)
    {
        (Lifting, Window) = (lifting, new(lifting));
        Array = new("window", Length: Window.Size, Place: Place.State);
        Kept = Window.IsShort ? [.. Window.Locals.Select(local => local with { Place = Place.State })] : [Array];
        bool readsKnown = lifting.IsState && (law.Assumption is not null || law.Forecast is not null);
        AreInputsKnown = readsKnown ? new("isLatestKnown", Sort.Whole, Place: Place.State) : null;
        IsStarted = lifting.Outputs.Any(ReadingScreen.Guesses) ? new("isStarted", Sort.Truth, Place: Place.State) : null;
        HeldInputs = lifting.Layout.EndsAtPresent ? Each(lifting.Inputs, "latest") : [];
        bool keepsInputs = law.Assumption is not null || (law.Forecast is not null && HasPastInputs);
        (OlderInputs, OlderOutputs) = (keepsInputs ? Each(lifting.Inputs, "older") : [], Each(lifting.Outputs, "older"));
        SettlingSamples = Math.Max(ShortestTimeout, law.Forecast?.SettlingSamples ?? 0);
        Timeout = law.TimeoutSamples ?? Math.Min(SettlingSamples, LongestTimeout);
    }

    public LiftingDeclaration Lifting { get; }

    public WindowEntries Window { get; }

    /// <summary>The window, if it is long.</summary>
    public Variable Array { get; }

    /// <summary>The window, as the formulas take it.</summary>
    public Variable[] Kept { get; }

    /// <summary>A window that ends at the present has no place yet for the latest inputs, so they are kept beside it.</summary>
    public Variable[] HeldInputs { get; }

    public bool HasPastInputs => Lifting.Layout.InputDelay > 0;

    /// <summary>Only a step knows that they follow the newest state, since a record may be given those before it or after.</summary>
    /// <remarks>Null where nothing asks, since a compiler warns of a field that is never read.</remarks>
    public Variable? AreInputsKnown { get; }

    public Variable GoodSamples { get; } = new("goodSamples", Sort.Whole, Place: Place.State);

    /// <summary>Whether a sample has come since the reset. Null where nothing asks.</summary>
    public Variable? IsStarted { get; }

    /// <summary>The inputs that have just left the window, or that led to the newest state. Empty where nothing reads them.</summary>
    public Variable[] OlderInputs { get; }

    /// <summary>The outputs that have just left the window.</summary>
    public Variable[] OlderOutputs { get; }

    public int SettlingSamples { get; }

    /// <summary>In samples.</summary>
    public int Timeout { get; }

    public Value Entry(int index) => Window.IsShort ? Kept[index] : Array[index];

    /// <summary>What the actuator was last told, or is known to have done.</summary>
    public Value LatestInput(int input) => Lifting.Layout.EndsAtPresent ? HeldInputs[input] : Cause(input);

    /// <summary>The input that led to the newest reading. A window with no inputs knows it only until the next command.</summary>
    public Value Cause(int input) => HasPastInputs ? Entry(Lifting.Layout.FirstOutput - Lifting.Inputs.Count + input) : HeldInputs[input];

    public Value NewestOutput(int output) => Entry(Lifting.Layout.NewestOutput + output);

    /// <summary>The entries of the window as it was a sample ago. None of them is one of the newest sample's.</summary>
    public Value[] Previous()
    {
        WindowLayout layout = Lifting.Layout;
        IEnumerable<Value> Entries(int first, int end) => Enumerable.Range(first, end - first).Select(Entry);
        return
        [
            .. HasPastInputs ? OlderInputs.Concat(Entries(0, layout.FirstOutput - layout.Inputs)) : [],
            .. OlderOutputs,
            .. Entries(layout.FirstOutput, layout.NewestOutput),
        ];
    }

    public Value PreviousOutput(int output) =>
        Lifting.Layout.OutputDelay == 1 ? OlderOutputs[output] : Entry(Lifting.Layout.NewestOutput - Lifting.Outputs.Count + output);

    /// <summary>Makes the window one sample older. Its newest entries keep their values, for the caller to replace.</summary>
    public IEnumerable<Statement> Shift() =>
    [
        .. OlderInputs.Select((older, i) => new Assign(older, HasPastInputs ? Entry(i) : HeldInputs[i])),
        .. OlderOutputs.Select((older, i) => new Assign(older, Entry(Lifting.Layout.FirstOutput + i))),
        .. Window.Shift(Array, Entry),
    ];

    /// <summary>Gives the model's forecast of the newest reading, once the window is shifted and holds the latest inputs.</summary>
    public Routine Expectation(int output, Routine model)
    {
        (Variable expected, Variable before) = (new("expected"), new("before", Length: Window.Size));
        Value[] inputs = [.. Lifting.Inputs.Select((_, i) => Cause(i))];
        Statement[] body = Window.IsShort
            ? [new Call(model, [.. Previous(), .. inputs], expected)]
            : [new Declare(before), .. CopyPrevious(before), new Call(model, [before, .. inputs], expected)];
        return new(Named("Expect", output), "The model's forecast of the newest reading.", [], body, expected);
    }

    /// <summary>A variable of the state for each signal.</summary>
    public Variable[] Each(IEnumerable<SignalDeclaration> signals, string role, Sort sort = Sort.Real) =>
        [.. Window.Names.Locals(signals, role).Select(local => local with { Place = Place.State, Sort = sort })];

    /// <summary>A variable of the state for one output.</summary>
    public Variable Of(int output, string role, Sort sort = Sort.Real) => Each([Lifting.Outputs[output]], role, sort)[0];

    /// <summary>The name of a routine that each output has.</summary>
    public string Named(string routine, int output) => Lifting.Outputs.Count == 1 ? routine : $"{routine}{output + 1}";

    private IEnumerable<Statement> CopyPrevious(Variable before)
    {
        IEnumerable<Statement> Part(Variable[] older, int first, int end) =>
        [
            .. older.Select((kept, i) => new Assign(before[first + i], kept)),
            .. end - first - older.Length is > 0 and var rest ? new[] { new Copy(Array, first, before, first + older.Length, rest) } : [],
        ];
        int firstOutput = Lifting.Layout.FirstOutput;
        return Part(HasPastInputs ? OlderInputs : [], 0, firstOutput).Concat(Part(OlderOutputs, firstOutput, Window.Size));
    }
}
