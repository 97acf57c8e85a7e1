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

    public override DesignKind Kind => TrackingKind.Instance;

    public override LoopInterface Interface => TrackingLoop.InterfaceOf(Lifting, Controlled);

    public string[] ControlledNames => [.. Controlled.Select(output => Lifting.Outputs[output].Name)];

    public override ConstraintsShape Constraints => new(
        "TrackingConstraints",
        "TrackingSpec",
        (nameof(MaxSensitivity), MaxSensitivity),
        (nameof(InputNoise), InputNoise),
        (nameof(SettlingTime), SettlingTime),
        ("SampleTime", Lifting.System.SampleTime ?? 1),
        (nameof(Controlled), ControlledNames));

    /// <summary>Why so many outputs cannot follow set points, or null.</summary>
    public static string? Shortage(int controlled, int inputs) => controlled <= inputs ? null
        : $"There are more outputs to control ({controlled}) than inputs ({inputs}), and each set point needs an input of its own. "
            + "Add an input, or give set points to fewer outputs with Controlled (--controlled in the tool); "
            + "the others are then only read.";

    public override Law ReadLaw(Json json) =>
        TrackingLaw.FromJson(json, Lifting.Inputs.Count, Lifting.Disturbances.Count, Lifting.Outputs.Count)
            is var law && law.Tracked.Select(tracked => tracked.Output).SequenceEqual(Controlled)
            ? law
            : throw new FormatException("the law has set points for other outputs than the declared ones");

    protected override Json ArgumentsToJson() => Json.Object(
        ("lifting", Lifting.ToJson()),
        ("maxSensitivity", MaxSensitivity),
        ("inputNoise", InputNoise),
        ("settlingTime", SettlingTime),
        ("controlled", Json.Array(Controlled.Select(output => (double)output))));
}
