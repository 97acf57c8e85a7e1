using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Processes;

/// <summary>How an actuator fails to follow its command.</summary>
internal enum ActuatorFaultKind
{
    ClipsAbove,
    ClipsBelow,
    Sticks,
}

/// <summary>A fault of an actuator that its log shows.</summary>
/// <param name="Input">Its number among the inputs.</param>
/// <param name="Kind">What it does.</param>
/// <param name="Size">The command at which it clips, or how far the command can move before it follows. In the user's units.</param>
internal sealed record ActuatorFault(int Input, ActuatorFaultKind Kind, double Size)
{
    public static ActuatorFault FromJson(Json json, int inputs) => new(
        json["input"].AsInteger(0, inputs - 1),
        json["kind"].AsString() is var kind && Enum.IsDefined(typeof(ActuatorFaultKind), kind)
            ? (ActuatorFaultKind)Enum.Parse(typeof(ActuatorFaultKind), kind)
            : throw new FormatException("an actuator has a fault of an unknown kind"),
        json["size"].AsNumber());

    public Json ToJson() => Json.Object(("input", Input), ("kind", Kind.ToString()), ("size", Size));
}
