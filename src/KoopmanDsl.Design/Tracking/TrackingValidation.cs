using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Design.KoopmanException;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Refuses a tracking design that cannot exist, before any work is spent on it.</summary>
internal static class TrackingValidation
{
    /// <summary>The numbers of the outputs that get a set point. It needs no data, so it can be called before a fit.</summary>
    /// <exception cref="KoopmanException">The declaration is malformed, or asks for more set points than there are inputs.</exception>
    public static int[] Validate(this TrackingSpec spec)
    {
        LiftingSpec lifting = spec.Lifting;
        lifting.ValidateProcess();
        lifting.ValidateOptions();
        Require(
            spec.MaxSensitivity is > 1 and <= 100,
            Invariant($"MaxSensitivity is {spec.MaxSensitivity}. It must be above 1, and 1.2 to 2 is usual."));
        Require(
            spec.InputNoise is > 0 and <= 1,
            Invariant($"InputNoise is {spec.InputNoise}. It is a share of an input's range, above 0 and at most 1."));
        Require(
            spec.SampleTime > 0 && double.IsFinite(spec.SampleTime), Invariant($"SampleTime is {spec.SampleTime}. Give seconds above 0."));
        Require(
            spec.SettlingTime is null or (> 0 and < double.PositiveInfinity),
            Invariant($"SettlingTime is {spec.SettlingTime}. Give seconds above 0."));
        Require(Timeouts.Mistake(spec.Timeout, spec.SampleTime) is null, Timeouts.Mistake(spec.Timeout, spec.SampleTime) ?? "");
        string[] names = [.. lifting.Outputs.Select(output => output.Name)];
        foreach (string name in spec.Controlled ?? [])
        {
            Require(names.Contains(name), $"'{name}' is to be controlled, but is no output. The outputs are {string.Join(", ", names)}.");
        }

        int[] tracked = [.. Enumerable.Range(0, names.Length).Where(output => spec.Controlled?.Contains(names[output]) ?? true)];
        Require(tracked.Length > 0, "No output is controlled. Name at least one.");
        Require(tracked.Length <= lifting.Inputs.Count, TrackingDeclaration.Shortage(tracked.Length, lifting.Inputs.Count) ?? "");
        return tracked;
    }

    /// <exception cref="KoopmanException">The window is too large, or a signal that the loop needs never moves in the log.</exception>
    public static void RequireUsable(LiftingSpec lifting, ProcessWindow window, ProcessLog log, int[] tracked)
    {
        if (window.Registers + tracked.Length > TrackingLaw.MostStates || window.Delay > TrackingLaw.LongestDelay)
        {
            throw new KoopmanException(
                Fault.TooLarge,
                Invariant($"The controller would hold {window.Registers + tracked.Length} values at a delay of {window.Delay}, ")
                + Invariant($"and the limits are {TrackingLaw.MostStates} and {TrackingLaw.LongestDelay}. ")
                + "Lower the delay and raise the pole, or sample more slowly with Every.");
        }

        Signal[] signals = [.. lifting.Drivers(), .. lifting.Outputs];
        foreach (int i in Enumerable.Range(0, window.Inputs).Concat(tracked.Select(output => window.Drivers + output)))
        {
            if (log.Columns[i].Min() == log.Columns[i].Max())
            {
                throw new KoopmanException(
                    Fault.RankDeficient,
                    $"'{signals[i].Name}' never moves in the data, so they cannot show how the plant answers. "
                    + "Record it while every input takes steps.");
            }
        }
    }
}
