using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>Puts the faults of actuators into words, each with its cure.</summary>
internal static class ActuatorWording
{
    public static IEnumerable<Warning> Warnings(LiftingSpec lifting, ProcessModel model) =>
        from fault in model.Faults
        let input = lifting.Inputs[fault.Input]
        let message = fault.Kind == ActuatorFaultKind.Sticks ? Sticking(input, fault.Size) : Clipping(input, fault)
        where message is not null
        select new Warning(WarningKind.Actuator, message);

    public static string Sticking(Signal input, double band) =>
        Invariant($"The actuator of '{input.Name}' seems to stick: its command can move by about {band} before it follows, ")
        + "as with friction or backlash in a valve. The loop may hunt slowly about its set point. "
        + "Service it or fit a positioner. If its position is measured, log that in place of the command.";

    // Limits that stop at the clip are the cure, so they need no warning.
    private static string? Clipping(Signal input, ActuatorFault fault)
    {
        (bool isAbove, double level) = (fault.Kind == ActuatorFaultKind.ClipsAbove, fault.Size);
        (double min, double max) = isAbove ? (input.Min, level) : (level, input.Max);
        string limits = Invariant($"{input.Name}={min}:{max}"), flag = limits.Any(char.IsWhiteSpace) ? $"\"{limits}\"" : limits;
        string cure = min < max
            ? Invariant($"Make that its {(isAbove ? "upper" : "lower")} limit (--limits {flag}), so that the loop does not wind up there.")
            : "All that its limits allow lies there, so move them.";
        return (isAbove ? input.Max - level : level - input.Min) <= DiagnosisThresholds.ClipDigits * (input.Max - input.Min) ? null
            : Invariant($"The actuator of '{input.Name}' seems to clip: commands {(isAbove ? "above" : "below")} about {level} ")
            + $"have no further effect. {cure}";
    }
}
