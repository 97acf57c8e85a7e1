using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Declarations;

/// <summary>
/// A <c>[KoopmanSystem]</c>. The variables of its equations are the states, the inputs and the disturbances, in the user's units.
/// </summary>
internal sealed record SystemDeclaration(
    double? SampleTime,
    EquatableArray<SignalDeclaration> States,
    EquatableArray<SignalDeclaration> Inputs,
    EquatableArray<SignalDeclaration> Outputs) : Declaration
{
    /// <summary>dx/dt. A system has this or a <see cref="Transition"/>, never both, and with it a <see cref="SampleTime"/>.</summary>
    public ExpressionGraph? Derivative { get; init; }

    /// <summary>The state one sample later.</summary>
    public ExpressionGraph? Transition { get; init; }

    public ExpressionGraph? Measurement { get; init; }

    public EquatableArray<SignalDeclaration> Disturbances { get; init; }

    /// <summary>What acts on it: the inputs, then the disturbances.</summary>
    public EquatableArray<SignalDeclaration> Drivers => [.. Inputs, .. Disturbances];

    public IReadOnlyList<SignalDeclaration> Variables => [.. States, .. Drivers];

    public IEnumerable<SignalDeclaration> Signals => Variables.Concat(Outputs);

    public SystemDeclaration WithEachSignal(Func<SignalDeclaration, SignalDeclaration> change) => this with
    {
        States = [.. States.Select(change)],
        Inputs = [.. Inputs.Select(change)],
        Disturbances = [.. Disturbances.Select(change)],
        Outputs = [.. Outputs.Select(change)],
    };

    public static SystemDeclaration FromJson(Json json)
    {
        EquatableArray<SignalDeclaration> Signals(string name) => json[name].Items is { Count: <= Limits.Signals } items
            ? [.. items.Select(SignalDeclaration.FromJson)]
            : throw new FormatException($"there are more than {Limits.Signals} {name}");

        SystemDeclaration system = new(json["sampleTime"].OrNull()?.AsNumber(), Signals("states"), Signals("inputs"), Signals("outputs"))
        {
            Disturbances = json.Find("disturbances") is null ? [] : Signals("disturbances"),
        };
        return system with
        {
            Derivative = json["derivative"].OrNull()?.AsGraph(system.Variables.Count, system.States.Count),
            Transition = json["transition"].OrNull()?.AsGraph(system.Variables.Count, system.States.Count),
            Measurement = json["measurement"].OrNull()?.AsGraph(system.Variables.Count, system.Outputs.Count),
        };
    }

    public override Json ToJson() => Json.Object(
        ("sampleTime", SampleTime),
        ("states", Json.Array(States.Select(signal => signal.ToJson()))),
        ("inputs", Json.Array(Inputs.Select(signal => signal.ToJson()))),
        ("outputs", Json.Array(Outputs.Select(signal => signal.ToJson()))),
        ("derivative", Derivative.ToJson()),
        ("transition", Transition.ToJson()),
        ("measurement", Measurement.ToJson()))
        .Plus(("disturbances", Disturbances.Count == 0 ? Json.Null : Json.Array(Disturbances.Select(signal => signal.ToJson()))));
}
