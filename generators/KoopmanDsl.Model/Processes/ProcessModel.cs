using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Processes;

/// <summary>Predicts each output at sample k + 1 as ToUser(polynomial(φ)), where the window φ has taken in all of sample k.</summary>
/// <param name="Window">φ.</param>
/// <param name="Dictionary">The terms that the fit was given. A predictor has no use for it.</param>
/// <param name="Polynomials">
/// One for each output. Their variables are the window's entries, and then the custom observables, which are evaluated at the
/// window in the user's units.
/// </param>
/// <param name="HeldOutErrors">Each output's RMS error one step ahead on stretches that were left out of the fit, in its unit.</param>
internal sealed record ProcessModel(
    ProcessWindow Window, ProcessDictionary Dictionary, EquatableArray<Polynomial> Polynomials, EquatableArray<double> HeldOutErrors)
{
    /// <summary>For each output, the few parameters from which its polynomial was made. Null if that was fitted term by term.</summary>
    public EquatableArray<CompactResponse>? Compact { get; init; }

    /// <summary>What the fit found wrong with the actuators.</summary>
    public EquatableArray<ActuatorFault> Faults { get; init; } = [];

    public static ProcessModel FromJson(Json json, int inputs, int disturbances, int outputs, int observables)
    {
        var window = ProcessWindow.FromJson(json["window"], inputs, disturbances, outputs);
        var dictionary = ProcessDictionary.FromJson(json["dictionary"]);
        return new(
            window,
            dictionary,
            [.. json["polynomials"].AsArray(outputs).Select(terms => terms.Items.Count <= Limits.Size + 1
                ? terms.AsPolynomial(window.Size + observables, dictionary.Degree)
                : throw new FormatException($"a model has more than {Limits.Size + 1} terms"))],
            [.. json["heldOutErrors"].AsNumbers(outputs)])
        {
            Compact = json.Find("compact") is { } compact
                ? [.. compact.AsArray(outputs).Select(response => CompactResponse.FromJson(response, inputs, window.Drivers))]
                : null,
            Faults = [.. json.Find("faults")?.Items.Select(fault => ActuatorFault.FromJson(fault, inputs)) ?? []],
        };
    }

    public Json ToJson() => Json.Object(
        ("window", Window.ToJson()),
        ("dictionary", Dictionary.ToJson()),
        ("polynomials", Json.Array(Polynomials.Select(polynomial => polynomial.ToJson()))),
        ("heldOutErrors", Json.Array(HeldOutErrors)))
        .Plus(("compact", Compact is { } compact ? Json.Array(compact.Select(response => response.ToJson())) : Json.Null))
        .Plus(("faults", Faults.Count > 0 ? Json.Array(Faults.Select(fault => fault.ToJson())) : Json.Null));
}
