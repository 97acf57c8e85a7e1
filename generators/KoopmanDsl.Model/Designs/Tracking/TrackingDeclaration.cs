using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>A <c>[TrackingDesign]</c>.</summary>
internal record TrackingDeclaration(LiftingDeclaration Lifting) : DesignDeclaration(Lifting)
{
    public double MaxSensitivity { get; init; } = 1.6;

    public double InputNoise { get; init; } = 0.02;

    public double? SettlingTime { get; init; }

    /// <summary>The numbers of the outputs that get a set point, in rising order.</summary>
    public EquatableArray<int> Controlled { get; init; } = [.. Enumerable.Range(0, Lifting.Outputs.Count)];

    /// <summary>For how many samples after the present one the set points are known.</summary>
    public int Preview { get; init; }

    public override DesignKind Kind => TrackingKind.Instance;

    public override LoopInterface Interface => TrackingLoop.InterfaceOf(Lifting, Controlled, Preview);

    public string[] ControlledNames => [.. Controlled.Select(output => Lifting.Outputs[output].Name)];

    public override ConstraintsShape Constraints => new(
        "TrackingConstraints",
        "TrackingSpec",
        [
            (nameof(MaxSensitivity), MaxSensitivity),
            (nameof(InputNoise), InputNoise),
            (nameof(SettlingTime), SettlingTime),
            ("SampleTime", Lifting.System.SampleTime ?? 1),
            (nameof(Controlled), ControlledNames),
            .. Preview == 0 ? [] : new (string, object?)[] { (nameof(Preview), Preview) },
        ]);

    /// <summary>Why so many outputs cannot follow set points, or null.</summary>
    public static string? Shortage(int controlled, int inputs) => controlled <= inputs ? null
        : $"There are more outputs to control ({controlled}) than inputs ({inputs}), and each set point needs an input of its own. "
            + "Add an input, or give set points to fewer outputs with Controlled (--controlled in the tool); "
            + "the others are then only read.";

    /// <summary>Whether a full law for these signals looks ahead for its limits.</summary>
    public static bool NeedsPlan(LiftingDeclaration lifting) => lifting.System.Signals.Any(signal => signal.Wishes.Any());

    /// <summary>The argument for which no predictive layer can be made, and why, or null.</summary>
    public static (string Argument, string Message)? LayerMistake(LiftingDeclaration lifting, int controlled, int preview)
    {
        const int MostInputs = PredictiveLayer.MostInputs, MostLimited = PredictiveLayer.MostLimitedOutputs;
        (int inputs, int longest) = (lifting.Inputs.Count, (PredictiveLayer.MostSetPoints / Math.Max(controlled, 1)) - 1);
        if (preview < 0 || preview > longest)
        {
            return (nameof(Preview), $"Preview is {preview}, and for these set points it can be from 0 to {longest} samples. "
                + "Shorten it, or sample more slowly.");
        }

        if (NeedsPlan(lifting) && (inputs > MostInputs || lifting.Outputs.Count(output => output.IsLimited) > MostLimited))
        {
            return ("lifting", $"A design that keeps limits can have {MostInputs} inputs and {MostLimited} limited outputs at most. "
                + "Split the plant into parts that have a controller each.");
        }

        return inputs == controlled && lifting.Inputs.FirstOrDefault(input => input.Prefer is not null) is { } bound
            ? ("lifting", $"'{bound.Name}' has Prefer, but the set points need every input, so none is free to rest there. "
                + "Remove Prefer, or give set points to fewer outputs with Controlled (--controlled in the tool).")
            : null;
    }

    public override Law ReadLaw(Json json)
    {
        var law = TrackingLaw.FromJson(json, Lifting.Inputs.Count, Lifting.Disturbances.Count, Lifting.Outputs.Count);
        if (!law.Tracked.Select(tracked => tracked.Output).SequenceEqual(Controlled))
        {
            throw new FormatException("the law has set points for other outputs than the declared ones");
        }

        bool needsPlan = Kind == TrackingKind.Instance && NeedsPlan(Lifting);
        return law.Preview == Preview && law.Layer?.Plans.Length > 0 == needsPlan && (needsPlan || law.Spare.Count == 0)
            ? law
            : throw new FormatException("the law is not for the declared limits or preview");
    }

    protected override Json ArgumentsToJson() => Json.Object(
        ("lifting", Lifting.ToJson()),
        ("maxSensitivity", MaxSensitivity),
        ("inputNoise", InputNoise),
        ("settlingTime", SettlingTime),
        ("controlled", Json.Array(Controlled.Select(output => (double)output))))
        .Plus(("preview", Preview == 0 ? Json.Null : Preview));
}
